"""Telling a file's kind by its first bytes, since its name often lies."""

import gzip
import zipfile
import zlib
from io import BufferedIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from ....errors import InputError
from .. import limits
from ..cells import Sheet
from ..journal import Journal
from ..request import Request
from .delimited import read_text
from .parquet import read_parquet
from .workbooks import read_workbook

_GZIP, _ZIP, _XLS, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_FOREIGN = {
    (b"%PDF",): "a PDF document",
    (b"SQLite format",): "a SQLite database, whose address begins with sqlite:///",
    (b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd", _GZIP): "an archive that must be unpacked",
    (b"<?xml", b"<html", b"<HTML", b"<!DOCTYPE", b"<!doctype", b"<table", b"<meta"): "a web page or XML",
    (b'{"', b"[{", b"{\n", b"[\n"): "JSON",
}


def open_sheets(path: Path, where: str, request: Request, journal: Journal) -> list[Sheet]:
    with TemporaryDirectory(prefix="shelfcast-") as folder:
        scratch = Path(folder)
        try:
            path = _unpacked(path, where, scratch)
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, RuntimeError, UnicodeError) as error:
            raise InputError(f"{where} cannot be unpacked ({error}). Copy or export it again.") from None
        start = _start(path)
        if start.startswith((_ZIP, _XLS)):
            return read_workbook(path, where, scratch, request, journal)
        if start.startswith(_PARQUET):
            return [read_parquet(path, where, journal)]
        for marks, kind in _FOREIGN.items():
            if start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(marks):
                raise InputError(f"{where} is {kind}. Shelfcast reads tables saved as CSV, .xlsx, .xls or Parquet.")
        return [read_text(path, where, scratch, request, journal)]


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(64)


def _unpacked(path: Path, where: str, scratch: Path) -> Path:
    packed = path.stat().st_size
    if _start(path).startswith(_GZIP):
        with gzip.open(path) as stream:
            path = _copied(stream, scratch / "gunzipped", packed, where)
    if not _start(path).startswith(_ZIP):
        return path
    with zipfile.ZipFile(path) as archive:
        members = [entry for entry in archive.infolist() if not entry.is_dir() and "__MACOSX" not in entry.filename]
        limits.refuse_large_unpacked(sum(entry.file_size for entry in members), packed, where)
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            return path
        if len(members) != 1:
            raise InputError(f"{where} is an archive of {len(members):,} files. Unpack it and give the folder.")
        with archive.open(members[0]) as member:
            return _copied(member, scratch / "unzipped", packed, where)


def _copied(stream: IO[bytes] | BufferedIOBase, target: Path, packed: int, where: str) -> Path:
    with target.open("wb") as file:
        while block := stream.read(2**22):
            limits.refuse_large_unpacked(file.tell() + len(block), packed, where)
            file.write(block)
    return target

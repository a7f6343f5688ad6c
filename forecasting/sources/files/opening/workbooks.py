"""A workbook's sheets as cells."""

import json
import re
import subprocess
import sys
import zipfile
import zlib
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from ....errors import InputError
from ...checks.remarks import some
from .. import limits
from ..cells import EXACT, Sheet
from ..journal import Journal
from ..request import Request
from .csv_cells import read_cells

_WORKSHEET = re.compile(r"xl/worksheets/\w+\.xml")
_ERROR_CELL = re.compile(rb' r="([A-Z]+\d+)"[^>]{0,99} t="e"')
_SCRIPT = Path(__file__).with_name("workbook_export.py")


def read_workbook(path: Path, where: str, scratch: Path, request: Request, journal: Journal) -> list[Sheet]:
    journal.say("Format", "workbook")
    wanted = request.format.sheets or ()
    listed = _exported(path, where, scratch, wanted)
    names = [about["name"] for about in listed]
    if missing := [name for name in wanted if name not in names]:
        raise InputError(
            f"{where} has no sheet {missing[0]!r}; it has {some([repr(name) for name in names], shown=20)}. "
            f"Correct {request.section}.sheets."
        )
    _doubt_error_cells(path, where, journal)
    for about in listed:
        if "file" not in about:
            journal.say("Sheets not read", repr(about["name"]) + ("" if wanted else " (hidden)"))
    return [_sheet(about, where, scratch, path.stat().st_size) for about in listed if "file" in about]


def _exported(path: Path, where: str, scratch: Path, wanted: tuple[str, ...]) -> list[dict[str, Any]]:
    size = path.stat().st_size
    arguments = [_SCRIPT, path, scratch, limits.MAX_WORKBOOK_MEMORY, limits.most_cells(size), ord(EXACT), *wanted]
    patience = 120 + size / 50_000  # seconds; far more than a sound workbook takes
    try:
        done = subprocess.run([sys.executable, "-P", *map(str, arguments)], capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired:
        raise InputError(f"{where} is a damaged workbook: reading it does not end. Save it again.") from None
    if done.returncode == 0:
        return list(json.loads(done.stdout))
    complaint = done.stderr.decode(errors="replace").strip()
    if "PasswordError" in complaint:
        raise InputError(f"{where} is protected by a password. Save a copy without one.")
    if done.returncode < 0 or "MemoryError" in complaint:
        raise InputError(
            f"{where} is damaged, or needs more than the limit of {limits.MAX_WORKBOOK_MEMORY // 2**30} GB of memory. "
            "Delete any cell that lies far outside the table, or save the sheet as CSV."
        )
    reason = complaint.rpartition("\n")[2].split(": ", 1)[-1][:200]
    raise InputError(f"{where} is damaged, or no workbook ({reason}). Save it again as .xlsx or CSV.")


def _doubt_error_cells(path: Path, where: str, journal: Journal) -> None:
    """Calamine gives `#DIV/0!` and its like as empty cells."""
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(path) as archive:
        for name in filter(_WORKSHEET.fullmatch, archive.namelist()):
            with archive.open(name) as sheet:
                if cell := _first_error_cell(sheet):
                    message = f"{where} has errors such as #DIV/0! or #N/A, first in cell {cell} of {Path(name).stem}"
                    journal.doubt("error_cells", f"{message}. They are read as empty cells.")


def _first_error_cell(sheet: IO[bytes]) -> str | None:
    text = b""
    while block := sheet.read(2**20):
        text = text[-200:] + block
        if b't="e"' in text and (found := _ERROR_CELL.search(text)):
            return found[1].decode()
    return None


def _sheet(about: dict[str, Any], where: str, scratch: Path, size: int) -> Sheet:
    where = f"{where}, sheet {about['name']!r}"
    limits.refuse_sparse_table(about["rows"], about["width"], size, where)
    merged = defaultdict(list)
    for column, start, stop in about["merged"]:
        merged[column].append(range(start, stop))
    sheet = read_cells(scratch / about["file"], where, ",", about["width"], about["rows"])
    return replace(sheet, name=about["name"], widths=None, merged=dict(merged))

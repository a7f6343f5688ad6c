"""Building forecasts.duckdb beside its name, and renaming it into place."""

import shutil
from contextlib import suppress
from pathlib import Path
from zlib import crc32

from ..errors import InputError
from ..settings.report import AlertSettings
from .archive import UNCHANGED, Archive
from .files import READERS_FILE, drafting, put_in_place, writing
from .migrations import migrations
from .runs import release
from .snapshot import fill_snapshot

_SEAL_FILE = ".seal"  # tells whether the readers' file is still as this release wrote it
_HEADER_BYTES = 3 * 4096


def publish(archive: Archive, alerts: AlertSettings, amend: bool = False) -> Path:
    """`amend` starts from a copy of the published file, which is quicker when few series change."""
    if not archive.has_completed_run():
        raise InputError(f"{archive.path} holds no completed run to publish. Make one with `shelfcast run`.")
    draft, final, seal = archive.scratch / READERS_FILE, archive.out / READERS_FILE, archive.out / _SEAL_FILE
    with writing(final, f"{UNCHANGED} The runs are safe in the archive, and `shelfcast publish` publishes them."):
        if amend and not _copy_if_untouched(final, draft, seal):
            draft.unlink(missing_ok=True)
        with drafting(archive.connection, draft):
            fill_snapshot(archive.connection, alerts)
        seal.write_bytes(_seal_of(draft))
        put_in_place(draft, final)
    return final


def _copy_if_untouched(final: Path, draft: Path, seal: Path) -> bool:
    """A reader may have changed the file, and nothing that a reader wrote may reach the next one."""
    with suppress(OSError):
        sealed = seal.read_bytes()
        return sealed == _seal_of(final) and bool(shutil.copyfile(final, draft)) and sealed == _seal_of(final)
    return False


def _seal_of(path: Path) -> bytes:
    """Any write changes the time, and any by DuckDB the headers too. A checksum of it all would grow with the chain."""
    facts = path.stat()
    with path.open("rb") as file:
        headers = crc32(file.read(_HEADER_BYTES))
    return f"{release()} {max(migrations())} {facts.st_size} {facts.st_mtime_ns} {headers:08x}\n".encode()

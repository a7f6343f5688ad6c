"""Opening archive.duckdb, which holds every kept run."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from ..errors import InputError, ShelfcastError
from .files import ARCHIVE_FILE, READERS_FILE, attach, connect, drafting, first_line, put_in_place, writing
from .locking import BusyError, locked
from .migrations import last_migration, migrate, migrations, refuse_newer_storage

UNCHANGED = "The published forecasts are as they were."


@dataclass(frozen=True)
class Archive:
    """A results folder, locked for this process."""

    out: Path
    connection: DuckDBPyConnection  # its default database is the archive, under the name `archive`

    @property
    def path(self) -> Path:
        return self.out / ARCHIVE_FILE

    @property
    def scratch(self) -> Path:
        """For drafts. It lies beside the results, so that a draft can be renamed into place."""
        return self.out / ".scratch"

    def has_completed_run(self) -> bool:
        return self.connection.execute("FROM runs WHERE status = 'completed'").fetchone() is not None


@contextmanager
def open_archive(
    out: Path, patience: float = 0, tell: Callable[[str], None] = lambda text: None, create: bool = False
) -> Iterator[Archive]:
    """Waits up to `patience` seconds for another run, and tells of it."""
    if "?" in str(out.absolute()):  # DuckDB takes the rest for a URL's options, and misplaces the write-ahead log
        raise InputError(f"DuckDB cannot write to a path with a question mark: {out}. Choose another with --out.")
    if not create and not (out / ARCHIVE_FILE).exists():
        raise InputError(f"{out} holds no archive of runs. Make one with `shelfcast run`, or name a folder with --out.")
    with locked(out, patience, tell):
        archive = Archive(out, connect(out / ".scratch"))
        try:
            with writing(archive.path, UNCHANGED):
                _prepare(archive)
            yield archive
        finally:
            with suppress(duckdb.Error):  # what is committed is safe in the log, which the next opening replays
                archive.connection.close()
            shutil.rmtree(archive.scratch, ignore_errors=True)


def _prepare(archive: Archive) -> None:
    connection = archive.connection
    _check_readers_file(connection, archive.out / READERS_FILE)
    shutil.rmtree(archive.scratch, ignore_errors=True)  # what a killed run left
    archive.scratch.mkdir()
    applied = _check_archive(connection, archive.path) if archive.path.exists() else _create(archive)
    with _opening(archive.path):
        attach(connection, archive.path, "archive")
    connection.execute("USE archive")
    migrate(connection, applied)


def _create(archive: Archive) -> int:
    draft = archive.scratch / ARCHIVE_FILE
    with drafting(archive.connection, draft):
        migrate(archive.connection, applied=0)
    put_in_place(draft, archive.path)
    return max(migrations())


def _check_archive(connection: DuckDBPyConnection, path: Path) -> int:
    with _opening(path):
        applied = _peek(connection, path)
    if applied is None:
        raise InputError(f"{path} was not written by Shelfcast. Move it away, or choose another folder with --out.")
    return applied


def _check_readers_file(connection: DuckDBPyConnection, path: Path) -> None:
    """It may be missing, damaged or held by a reader: it is about to be replaced, unless a later release wrote it."""
    try:
        _peek(connection, path)
    except duckdb.Error as error:
        refuse_newer_storage(error, path)


def _peek(connection: DuckDBPyConnection, path: Path) -> int | None:
    """Read-only, since merely opening a file for writing can change it."""
    attach(connection, path, "peeked", read_only=True)
    try:
        return last_migration(connection, "peeked", path)
    finally:
        connection.execute("DETACH peeked")


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        refuse_newer_storage(error, path)
        if "Could not set lock" in str(error) or "file handle conflict" in str(error):
            raise BusyError(f"Another program has {path} open. Close it there; readers use {READERS_FILE}.") from None
        raise ShelfcastError(
            f"Cannot open {path}: {first_line(error).rstrip('.')}. {UNCHANGED} "
            "If the file is damaged, restore it, or move it away and run the whole chain again."
        ) from None

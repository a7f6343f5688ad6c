"""The two DuckDB files of a results folder: connecting to them, and putting a new one in place."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from ..errors import ShelfcastError

ARCHIVE_FILE, READERS_FILE = "archive.duckdb", "forecasts.duckdb"

# The oldest format in which a write-ahead log names its database. With an older one, a reader who still has
# yesterday's file open can leave a log that DuckDB silently replays into today's.
STORAGE_VERSION = "v1.4.0"
MEMORY_MB = 256  # DuckDB would otherwise cache whole tables, and memory would grow with the chain
_THREADS = min(os.cpu_count() or 1, 4)  # each needs its share of that memory
_SLOW_COMPRESSION = "alprd,chimp,patas,fsst,zstd"  # they save a tenth of the space, and add half to the time

_PAUSES = (0, 1, 2, 4, 8, 15)  # seconds before each try to replace a file
_FULL_DISK = ("No space left", "Disk quota exceeded", "File too large", "not enough space")


def connect(scratch: Path) -> DuckDBPyConnection:
    """An engine of its own to attach files to. Connecting by path would reuse an open, since replaced, file."""
    limits = {"memory_limit": f"{MEMORY_MB}MB", "threads": str(_THREADS)}
    connection = duckdb.connect(
        config={**limits, "temp_directory": str(scratch / "spill"), "autoinstall_known_extensions": False}
    )
    connection.execute(f"SET enable_progress_bar = false; SET disabled_compression_methods = '{_SLOW_COMPRESSION}'")
    return connection


@contextmanager
def one_thread(connection: DuckDBPyConnection) -> Iterator[None]:
    """For inserts while the workers have the cores. Several threads would copy the rows again to keep their order."""
    connection.execute("SET threads = 1")
    yield
    connection.execute(f"SET threads = {_THREADS}")


def attach(connection: DuckDBPyConnection, path: Path, name: str, read_only: bool = False) -> None:
    literal = str(path.absolute()).replace("'", "''")
    option = "READ_ONLY" if read_only else f"STORAGE_VERSION '{STORAGE_VERSION}'"
    connection.execute(f"ATTACH '{literal}' AS {name} (TYPE duckdb, {option})")


@contextmanager
def drafting(connection: DuckDBPyConnection, path: Path) -> Iterator[None]:
    """Makes a file, new or not, the connection's default database. It is whole and closed after the block."""
    before = connection.execute("SELECT current_database()").fetchall()[0][0]
    attach(connection, path, "draft")
    connection.execute("USE draft")
    yield
    connection.execute(f"CHECKPOINT draft; USE {before}; DETACH draft")


def put_in_place(draft: Path, final: Path) -> None:
    """Whoever has the old file open keeps it. Its write-ahead log goes first, for it must never meet the new one."""
    if final.exists():
        shutil.copymode(final, draft)
    _replace(draft, final)
    if os.name == "posix":
        folder = os.open(final.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _replace(draft: Path, final: Path) -> None:
    """Windows refuses for as long as any program has the file open, be it only a virus scanner."""
    for pause in _PAUSES:
        time.sleep(pause)
        with suppress(PermissionError):
            log_of(final).unlink(missing_ok=True)
            draft.replace(final)
            return
    raise PermissionError("it may not be replaced. On Windows, close the programs that have it open")


def log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")


@contextmanager
def writing(path: Path, state: str) -> Iterator[None]:
    """Turns a failure of the disk or the engine into words. `state` says what is left, and how to go on."""
    try:
        yield
    except (duckdb.Error, OSError) as error:
        full = any(sign in str(error) for sign in _FULL_DISK)
        cause = "the disk is full. Free some space" if full else first_line(error).rstrip(".")
        raise ShelfcastError(f"Cannot write {path}: {cause}. {state}") from error


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]

"""A scratch database that spills to disk, so that memory does not grow with the chain."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock

from ...errors import ShelfcastError

_PREFIX = "shelfcast-source-"
_MEMORY = "256MB"
_MAX_THREADS = 2  # each needs its share of the memory
_SECONDS_TO_TAKE_LOCK = 60


@dataclass(frozen=True)
class Workspace:
    connection: duckdb.DuckDBPyConnection
    folder: Path

    def clear(self) -> None:
        listed = "SELECT table_name, replace(table_type, 'BASE ', '') FROM information_schema.tables"
        for name, kind in self.connection.execute(listed).fetchall():
            self.connection.execute(f"DROP {kind} {quoted(name)}")


def duckdb_limits(spill: Path) -> dict[str, Any]:
    return {
        "memory_limit": _MEMORY,
        "threads": min(os.cpu_count() or 1, _MAX_THREADS),
        "temp_directory": str(spill),
        "autoinstall_known_extensions": False,
    }


@contextmanager
def open_workspace() -> Iterator[Workspace]:
    _remove_abandoned()
    with tempfile.TemporaryDirectory(prefix=_PREFIX) as name, FileLock(Path(name, "lock")):
        folder = Path(name)
        try:
            with duckdb.connect(config=duckdb_limits(folder / "spill")) as connection:
                connection.execute("SET enable_progress_bar = false")
                yield Workspace(connection, folder)
        except (duckdb.Error, OSError) as error:
            if name not in str(error):
                raise
            raise ShelfcastError(
                f"Cannot keep a working copy of the sales in {folder.parent}: {error}. "
                "Free some space there, or point TMPDIR to a larger disk."
            ) from None


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def one_row(connection: duckdb.DuckDBPyConnection, query: str, parameters: object = None) -> tuple[Any, ...]:
    return connection.execute(query, parameters).fetchall()[0]


def _remove_abandoned() -> None:
    """A killed run cannot remove its own copy of the sales."""
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/lock"):
        with suppress(OSError):
            if time.time() - lock.parent.stat().st_mtime > _SECONDS_TO_TAKE_LOCK:
                with FileLock(lock, timeout=0):
                    shutil.rmtree(lock.parent)

"""Reading the results: today's snapshot, the snapshot of one kept run, and the list of runs."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from ..errors import InputError, ShelfcastError
from ..tables import PUBLIC
from .archive import open_archive
from .files import ARCHIVE_FILE, READERS_FILE, attach, connect, drafting, first_line, log_of, writing
from .locking import BusyError
from .migrations import is_readable, last_migration, refuse_newer_storage
from .queries import query
from .unfinished import enter_left_rows

_PATIENCE = 5  # seconds; enough for another reader of the archive, not for a run
_REBUILD = "`shelfcast publish` builds it again from the archive."


@contextmanager
def open_results(out: Path, run_id: str | None = None) -> Iterator[DuckDBPyConnection]:
    """A read-only connection to the published tables, or to the same tables made of one kept run alone."""
    with TemporaryDirectory(prefix="shelfcast-") as folder, connect(Path(folder)) as connection:
        copy = Path(folder, READERS_FILE)
        if run_id is None:
            _attach_published(connection, out / READERS_FILE, copy)
        else:
            _draw_run(out, run_id, copy)
            attach(connection, copy, "results", read_only=True)
        connection.execute("USE results; RESET memory_limit")
        yield connection


def list_runs(out: Path) -> tuple[list[dict[str, Any]], bool]:
    """The runs, newest first, and whether a run under way hid those that came after the last publishing."""
    try:
        with open_archive(out) as archive:
            enter_left_rows(archive, reporting=False)
            return _runs(archive.connection, query("archive/current")), False
    except BusyError:
        if not (out / READERS_FILE).exists():
            raise
    with open_results(out) as connection:
        return _runs(connection, "FROM series"), True


def _runs(connection: DuckDBPyConnection, current: str) -> list[dict[str, Any]]:
    counts = f"SELECT run_id, count(*) AS current FROM ({current}) GROUP BY run_id"
    rows = connection.sql(f"FROM runs LEFT JOIN ({counts}) USING (run_id) ORDER BY started_at DESC")
    return rows.to_arrow_table().to_pylist()


def _attach_published(connection: DuckDBPyConnection, path: Path, copy: Path) -> None:
    if not path.is_file():
        raise InputError(f"{path.parent} holds no forecasts. {_way_to_forecasts(path.parent)}")
    try:
        if not _attach_in_place(connection, path):
            attach(connection, shutil.copyfile(path, copy), "results", read_only=True)
    except duckdb.Error as error:
        refuse_newer_storage(error, path)
        raise ShelfcastError(
            f"Cannot read {path}: {first_line(error).replace(str(copy), str(path))} {_REBUILD}"
        ) from None
    if not is_readable(last_migration(connection, "results", path)):
        raise InputError(f"{path} was not written by this release of Shelfcast. {_REBUILD}")
    _add_newer_tables(connection)


def _add_newer_tables(connection: DuckDBPyConnection) -> None:
    """What the release that wrote the file did not have yet reads as empty."""
    names = "SELECT table_name, column_name FROM duckdb_columns() WHERE database_name = 'results'"
    present = set(connection.execute(names).fetchall())
    tables = {name for name, _ in present}
    for name, table in PUBLIC.items():
        if any((name, column.name) not in present for column in table.columns):
            columns = ", ".join(
                f'"{column.name}"' if (name, column.name) in present else f'NULL::{column.type} AS "{column.name}"'
                for column in table.columns
            )
            rows = f"FROM results.{name}" if name in tables else "WHERE false"
            connection.execute(f"CREATE TEMP VIEW {name} AS SELECT {columns} {rows}")


def _way_to_forecasts(out: Path) -> str:
    """An archive may hold only backtests and failed runs, and then there is nothing to publish."""
    if (out / ARCHIVE_FILE).exists():
        try:
            with open_archive(out) as archive:
                completed = archive.has_completed_run()
        except BusyError:
            return "The folder is in use: if its first run is under way, wait for that to end."
        if completed:
            return "`shelfcast publish` builds them again from the archive."
    return "Make them with `shelfcast run`, or give --out."


def _attach_in_place(connection: DuckDBPyConnection, path: Path) -> bool:
    """This fails while a reader has the file open for writing, and must not replay a log that one has left."""
    if not log_of(path).exists():
        with suppress(duckdb.Error):
            attach(connection, path, "results", read_only=True)
            return True
    return False


def _draw_run(out: Path, run_id: str, path: Path) -> None:
    # Only this way of reading needs the numerics, which are slow to import.
    from ..settings.report import AlertSettings
    from .snapshot import fill_snapshot

    with open_archive(out, _PATIENCE) as archive:
        run = archive.connection.execute("SELECT error, settings FROM runs WHERE run_id = ?", [run_id]).fetchone()
        if run is None:
            raise InputError(f"The archive in {out} keeps no run {run_id!r}. `shelfcast runs` lists those it keeps.")
        if run[0] is not None:
            raise InputError(f"The run {run_id} failed, and left no forecasts: {run[0]}")
        stored = json.loads(run[1]).get("alerts", {})
        alerts = AlertSettings(**{name: stored[name] for name in AlertSettings.model_fields if name in stored})
        with writing(path, "Nothing was changed."), drafting(archive.connection, path):
            fill_snapshot(archive.connection, alerts, run_id)

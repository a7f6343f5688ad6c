"""Filling a readers' database from the archive: each series' rows of one run, their totals and the insights."""

from collections.abc import Iterator
from itertools import groupby

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..frequency import Frequency
from ..groups.totals import build_totals
from ..settings.report import AlertSettings
from ..tables import PER_SERIES, PUBLIC, backtest
from ..tables.forecast import TOTALS
from ..tables.insights import TRACK_RECORD
from .files import MEMORY_MB
from .insights import add_insights
from .queries import insert_rows, query, table_definition

_KEY = "store, product_group, run_id"
_SERIES_A_CHUNK = 1000
_SERIES_A_MB = 50  # what the insights' joins need, where they cannot spill to disk


def fill_snapshot(connection: DuckDBPyConnection, alerts: AlertSettings, run_id: str | None = None) -> None:
    """Each series' current run, or the one run that is named, into the connection's default database.

    That is empty, or holds an earlier snapshot, whose series stay as they are where their run is still the same.
    """
    one_run = "SELECT store, product_group, run_id FROM archive.series WHERE run_id = ?"
    chosen, parameters = (query("archive/current"), []) if run_id is None else (one_run, [run_id])
    connection.execute(f"CREATE OR REPLACE TEMP TABLE shown AS {chosen}", parameters)
    [(count,)] = connection.execute("SELECT count(*) FROM shown").fetchall()
    connection.execute(f"SET memory_limit = '{MEMORY_MB + count // _SERIES_A_MB}MB'")

    connection.begin()
    kept = _lay_out(connection)
    _replace_series(connection, kept)
    _copy_runs(connection)
    _add_totals(connection)
    add_insights(connection, alerts, untracked="coming" if TRACK_RECORD.name in kept else "shown")
    connection.commit()


def _lay_out(connection: DuckDBPyConnection) -> set[str]:
    """Returns the tables that are kept of an earlier snapshot: those whose rows each concern one series alone."""
    present = connection.execute(
        "SELECT table_name, table_type FROM information_schema.tables WHERE table_catalog = current_database()"
    ).fetchall()
    kept = {name for name, _ in present if name in PER_SERIES}
    if kept and connection.execute(query("insights/track_holds")).fetchall()[0][0]:
        kept.add(TRACK_RECORD.name)
    for name, kind in present:
        if name not in kept:
            connection.execute(f"DROP {kind.removeprefix('BASE ')} {name}")
    connection.execute("\n".join(table_definition(table) for name, table in PUBLIC.items() if name not in kept))
    return kept


def _replace_series(connection: DuckDBPyConnection, kept: set[str]) -> None:
    for name, rows, others in (("leaving", "series", "shown"), ("coming", "shown", "series")):
        connection.execute(
            f"CREATE OR REPLACE TEMP TABLE {name} AS SELECT {_KEY} FROM {rows} ANTI JOIN {others} USING ({_KEY})"
        )
    for name in kept:
        connection.execute(
            f"DELETE FROM {name} AS old USING leaving "
            "WHERE old.store = leaving.store AND old.product_group = leaving.product_group"
        )
    runs = connection.execute(
        "SELECT run_id, count(*) = series_count FROM coming JOIN archive.runs USING (run_id) "
        "GROUP BY run_id, series_count ORDER BY run_id"
    ).fetchall()
    for name in (name for name, table in PER_SERIES.items() if not table.private):
        for run_id, whole in runs:
            only = "" if whole else f"SEMI JOIN coming USING ({_KEY})"  # a join costs time, and the order of the rows
            connection.execute(f"INSERT INTO {name} BY NAME FROM archive.{name} {only} WHERE run_id = ?", [run_id])


def _copy_runs(connection: DuckDBPyConnection) -> None:
    of_shown_store = "shown.run_id = notes.run_id AND shown.store = coalesce(notes.store, shown.store)"
    newest = "WHERE backtest_id = (SELECT max(backtest_id) FROM archive.backtests)"
    parts = {"migrations": "", "runs": "", "notes": f"SEMI JOIN shown ON {of_shown_store}"}
    for name, which in (parts | {table.name: newest for table in backtest.TABLES}).items():
        connection.execute(f"INSERT INTO {name} BY NAME FROM archive.{name} {which}")


def _add_totals(connection: DuckDBPyConnection) -> None:
    as_of, unit, dated_by, last_date = connection.execute(
        """
        SELECT as_of, frequency, dated_by, (SELECT max(date) FROM forecasts)
        FROM runs SEMI JOIN shown USING (run_id) ORDER BY as_of DESC LIMIT 1
        """
    ).fetchall()[0]
    for rows in build_totals(_chunks(connection), as_of, last_date, Frequency(unit, dated_by)):
        insert_rows(connection, TOTALS.name, rows)


def _chunks(connection: DuckDBPyConnection) -> Iterator[tuple[pa.Table, pa.Table]]:
    """The forecasts and errors of a few stores at a time."""
    stores = connection.execute(
        "SELECT (sum(count(*)) OVER (ORDER BY store) - 1) // ?, store FROM shown GROUP BY store ORDER BY store",
        [_SERIES_A_CHUNK],
    ).fetchall()
    for _, chunk in groupby(stores, key=lambda row: row[0]):
        names = [store for _, store in chunk]
        forecasts, errors = (
            connection.sql(f"{rows} WHERE store BETWEEN ? AND ?", params=[names[0], names[-1]]).to_arrow_table()
            for rows in (
                "SELECT store, product_group, date, forecast FROM forecasts",
                f"FROM archive.total_errors SEMI JOIN shown USING ({_KEY})",
            )
        )
        yield forecasts, errors

"""Filling a readers' database from the archive: each series' rows of one run, their totals and the insights."""

from collections.abc import Iterator
from itertools import groupby

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..frequency import Frequency
from ..pipeline.totals import build_totals
from ..settings.report import AlertSettings
from ..tables import ARCHIVED, PER_SERIES, backtest
from ..tables.declaration import Table
from ..tables.forecast import TOTALS
from .files import MEMORY_MB
from .insights import add_insights
from .queries import insert_rows, query, table_definition

_SERIES_A_CHUNK = 1000
_SERIES_A_MB = 50  # what the insights' joins need, where they cannot spill to disk


def fill_picture(connection: DuckDBPyConnection, alerts: AlertSettings, run_id: str | None = None) -> None:
    """Into the connection's empty default database: each series' current run, or the one run that is named."""
    one_run = "SELECT store, product_group, run_id FROM archive.series WHERE run_id = ?"
    chosen, parameters = (query("archive/current"), []) if run_id is None else (one_run, [run_id])
    connection.execute(f"CREATE OR REPLACE TEMP TABLE shown AS {chosen}", parameters)
    counts = dict(connection.execute("SELECT run_id, count(*) FROM shown GROUP BY ALL ORDER BY ALL").fetchall())
    connection.execute(f"SET memory_limit = '{MEMORY_MB + sum(counts.values()) // _SERIES_A_MB}MB'")

    connection.begin()
    for table in ARCHIVED:
        if not table.private:
            connection.execute(table_definition(table))
            _copy(connection, table, list(counts))
    connection.execute(table_definition(TOTALS))
    if counts:
        _add_totals(connection)
    add_insights(connection, alerts)
    connection.commit()


def _copy(connection: DuckDBPyConnection, table: Table, run_ids: list[str]) -> None:
    insert = f"INSERT INTO {table.name} BY NAME FROM archive.{table.name} AS kept"
    if table.name in PER_SERIES:
        own = "(FROM shown WHERE run_id = $1)"
        for run_id in run_ids:
            connection.execute(f"{insert} SEMI JOIN {own} USING (store, product_group) WHERE run_id = $1", [run_id])
    elif table.name == "notes":
        of_shown_store = "shown.store = coalesce(kept.store, shown.store)"
        connection.execute(f"{insert} SEMI JOIN shown ON shown.run_id = kept.run_id AND {of_shown_store}")
    elif table in backtest.TABLES:
        connection.execute(f"{insert} WHERE backtest_id = (SELECT max(backtest_id) FROM archive.backtests)")
    else:
        connection.execute(insert)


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
                "FROM archive.total_errors SEMI JOIN shown USING (store, product_group, run_id)",
            )
        )
        yield forecasts, errors

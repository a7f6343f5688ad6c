"""Adding the managers' tables to the readers' file: the outlook, the track record and the alerts."""

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..settings.report import AlertSettings
from ..tables.insights import ALERTS, STORE_ALERTS
from ..tables.rows import to_arrow
from .alerts import alert_rows
from .queries import insert_rows, query, run_query
from .timeframe import TRACKED_PERIODS, Timeframe, read_timeframe

_STEPS = np.arange(-1500, 31)  # beyond the longest holdout and a year, and up to the furthest peak


def add_insights(connection: DuckDBPyConnection, settings: AlertSettings, untracked: str) -> None:
    """The connection holds the published tables, and has the archive attached as `archive`.

    `untracked` names a table of the series that have no rows in the track record yet.
    """
    timeframe = read_timeframe(connection)
    if timeframe is None:
        return
    _add_steps(connection, timeframe)
    parameters = {
        "periods": timeframe.periods,
        "previous": timeframe.previous,
        "year": timeframe.year,
        "tracked": TRACKED_PERIODS[timeframe.unit],
        "unit": timeframe.unit,
        "dated_by": timeframe.frequency.dated_by,
        "season": timeframe.frequency.season,
    }
    for name in ("outlook", "track_earlier_runs", "track_holdout", "track_summary"):
        run_query(connection, query(f"insights/{name}").format(untracked=untracked), parameters)
    for table, rows in zip((ALERTS, STORE_ALERTS), alert_rows(connection, timeframe, settings), strict=True):
        insert_rows(connection, table.name, to_arrow(table, rows))


def _add_steps(connection: DuckDBPyConnection, timeframe: Timeframe) -> None:
    """Each date's number of periods after the as-of date, so that one query serves days, weeks and months."""
    connection.execute("CREATE OR REPLACE TEMP TABLE steps (step BIGINT, date DATE)")
    dates = timeframe.frequency.shift(timeframe.as_of, _STEPS)
    insert_rows(connection, "steps", pa.table({"step": _STEPS, "date": dates}))

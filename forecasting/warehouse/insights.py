"""Adding the managers' tables to the readers' file: the outlook, the track record and the alerts."""

from duckdb import DuckDBPyConnection

from ..settings.report import AlertSettings
from ..tables.insights import ALERTS, DERIVED, STORE_ALERTS
from ..tables.rows import to_arrow
from .alerts import alert_rows
from .queries import insert_rows, query, run_query, table_definition
from .timeframe import Timeframe, read_timeframe

_TRACKED_PERIODS = {"day": 56, "week": 26, "month": 12}


def add_insights(connection: DuckDBPyConnection, settings: AlertSettings) -> None:
    """The connection holds the published tables, and has the archive attached as `archive`."""
    for table in DERIVED:
        connection.execute(table_definition(table))
    timeframe = read_timeframe(connection)
    if timeframe is None:
        return
    run_query(connection, query("insights/outlook"), _counterparts(timeframe))
    for name in ("track_earlier_runs", "track_holdout", "track_summary"):
        run_query(connection, query(f"insights/{name}"), _tracked(timeframe))
    for table, rows in zip((ALERTS, STORE_ALERTS), alert_rows(connection, timeframe, settings), strict=True):
        insert_rows(connection, table.name, to_arrow(table, rows))


def _counterparts(timeframe: Timeframe) -> dict[str, object]:
    """Each coming date twice: with its counterpart in the previous stretch, and with that of a year ago."""
    steps = range(1, timeframe.periods + 1)
    return {
        "dates": timeframe.dates * 2,
        "thens": [timeframe.shifted(step - back) for back in (timeframe.previous, timeframe.year) for step in steps],
        "yearly": [yearly for yearly in (False, True) for _ in steps],
    }


def _tracked(timeframe: Timeframe) -> dict[str, object]:
    periods, frequency = _TRACKED_PERIODS[timeframe.unit], timeframe.frequency
    return {
        "as_of": timeframe.as_of,
        "since": timeframe.shifted(-periods),
        "earliest": timeframe.shifted(-periods - timeframe.year - frequency.season),
        "unit": frequency.unit,
        "dated_by": frequency.dated_by,
        "season": frequency.season,
    }

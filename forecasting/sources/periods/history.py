"""From the table `daily` to the table `sales`: whole periods up to the as-of date, stored store by store."""

from datetime import date

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from ...frequency import Frequency
from ...settings.source import SourceSettings
from ..chain import Note
from ..checks.last_day import dates_in, drop_future, drop_unfinished, settle_last_date, today_at
from ..checks.limits import refuse_long_span
from ..workspace.daily import EXACT_SUM
from ..workspace.stored import by_store
from .cadence import Grid, choose_grid
from .whole import whole_periods


def build_history(
    connection: DuckDBPyConnection, source: SourceSettings, as_of: date | None
) -> tuple[date, Frequency, tuple[Note, ...]]:
    today = today_at(source)
    notes = drop_future(connection, today, as_of)
    grid = _grid(connection, source)
    own = Frequency() if grid.sums_days else grid.frequency  # of the source's own rows
    if own.unit != "day":
        connection.execute(by_store("daily", _by_period(connection, grid)))
    notes += grid.notes + drop_unfinished(connection, own, today, as_of)
    last, stale = settle_last_date(connection, own, source, today, as_of)
    if grid.sums_days:
        whole, last, unfinished = whole_periods(_trading_days(connection), grid, last)
        notes += unfinished
        connection.register("whole", whole)
        rows = f"({_by_period(connection, grid)}) p JOIN whole USING (store) WHERE date BETWEEN first AND last"
        connection.execute(by_store("daily", f"SELECT p.* FROM {rows}"))
    connection.execute("ALTER TABLE daily RENAME TO sales")
    return last, grid.frequency, notes + stale


def _grid(connection: DuckDBPyConnection, source: SourceSettings) -> Grid:
    dates, _ = dates_in(connection)
    busiest = connection.execute("""
        SELECT DISTINCT date FROM daily
        WHERE store = (SELECT store FROM daily GROUP BY 1 ORDER BY count(DISTINCT date) DESC, store LIMIT 1)
        ORDER BY 1""").fetchall()
    grid = choose_grid(dates, np.array(busiest, dtype="datetime64[D]").ravel(), source)
    refuse_long_span(dates, grid.frequency.unit)
    return grid


def _by_period(connection: DuckDBPyConnection, grid: Grid) -> str:
    dates, _ = dates_in(connection)
    connection.register("periods", pd.DataFrame({"day": dates, "period": grid.period_of(dates)}))
    return f"""
        SELECT period::DATE AS date, store, product_group, {EXACT_SUM} AS quantity
        FROM daily JOIN periods ON date = day::DATE GROUP BY 1, 2, 3"""


def _trading_days(connection: DuckDBPyConnection) -> pd.DataFrame:
    return connection.execute("""
        SELECT store, min(date) AS first, max(date) AS last, count(DISTINCT date) AS days,
            bit_or(1 << (isodow(date) - 1)) AS weekdays
        FROM daily GROUP BY 1""").df()

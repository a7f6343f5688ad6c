"""Which of each store's days make its history: whole periods up to the as-of date."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Dates
from ...frequency import Frequency, weekdays
from ...settings.source import SourceSettings
from ..chain import Note
from ..checks.last_day import dates_in, drop_future, drop_unfinished, settle_last_date
from ..checks.limits import refuse_long_span
from ..rows.sums import combined, numbered
from ..rows.typed import codes_of, days_of
from .cadence import Grid, choose_grid
from .whole import whole_periods


@dataclass(frozen=True)
class History:
    grid: Grid
    as_of: date
    dates: Dates  # the periods in which any store has a row
    spans: dict[str, tuple[int, int]]  # each store's first and last day in use, counted from 1970
    notes: tuple[Note, ...]

    def cut(self, rows: pd.DataFrame, keys: tuple[str, ...], until: date) -> pd.DataFrame:
        """Of daily rows, those that are in use, summed to periods."""
        stores, store, day = rows["store"].array.categories.tolist(), codes_of(rows["store"]), days_of(rows["date"])
        first, last = np.array([*(self.spans.get(name, (1, 0)) for name in stores), (1, 0)], "datetime64[D]").T
        period = self.grid.period_of(day)
        used = (day >= first[store]) & (day <= last[store]) & (period <= np.datetime64(until))
        if not used.all():
            rows, day, period = rows[used].reset_index(drop=True), day[used], period[used]
        if (day == period).all():
            return rows
        rows = rows.assign(date=period, unknown=rows["quantity"].isna())
        rows = combined(rows, [*keys, "date"], ["quantity", "unknown"], ["in_stock"] if "in_stock" in rows else [])
        known = rows.pop("unknown") == 0  # a week with an unknown day would look like a poor one
        return rows.assign(quantity=rows["quantity"].where(known))


def build_history(days: pd.DataFrame, source: SourceSettings, today: date | None, as_of: date | None) -> History:
    """Without `today`, the sales are taken as they are, up to their last date."""
    days, notes = drop_future(days, today, as_of) if today else (days, ())
    grid = _grid(days, source)
    days, own = on_grid(days, grid)
    last, stale = days_of(days["date"]).max().item(), ()
    notes += grid.notes
    if today:
        days, unfinished = drop_unfinished(days, own, today, as_of)
        last, stale = settle_last_date(dates_in(days), own, source, today, as_of)
        notes += unfinished
    if grid.sums_days:
        days, last, unfinished = in_whole_periods(days, grid, last)
        notes += unfinished
    return History(grid, last, np.unique(grid.period_of(dates_in(days))), spans_of(days), notes + stale)


def on_grid(days: pd.DataFrame, grid: Grid) -> tuple[pd.DataFrame, Frequency]:
    """The source's own weeks or months get their period's date. `day` keeps the one that they came with."""
    own = Frequency() if grid.sums_days else grid.frequency
    dates = days_of(days["date"])
    return days.assign(day=dates, date=dates if grid.sums_days else grid.period_of(dates)), own


def in_whole_periods(days: pd.DataFrame, grid: Grid, last: date) -> tuple[pd.DataFrame, date, tuple[Note, ...]]:
    store, dates = numbered(days, ["store"])[0], days_of(days["date"])
    stores = days["date"].groupby(store).agg(first="min", last="max", days="size")
    open_on = np.zeros(len(stores), np.int64)
    np.bitwise_or.at(open_on, store, 1 << weekdays(dates))
    starts, ends, last, notes = whole_periods(stores.assign(weekdays=open_on), grid, last)
    periods = grid.period_of(dates)
    return days[(periods >= starts[store]) & (periods <= ends[store])], last, notes


def spans_of(days: pd.DataFrame) -> dict[str, tuple[int, int]]:
    store, example = numbered(days, ["store"])
    day = codes_of(days["day"])
    first, last = day[example], day[example]
    np.minimum.at(first, store, day)
    np.maximum.at(last, store, day)
    return dict(zip(days["store"].array[example], zip(first.tolist(), last.tolist(), strict=True), strict=True))


def _grid(days: pd.DataFrame, source: SourceSettings) -> Grid:
    dates, store = dates_in(days), codes_of(days["store"])
    refuse_long_span(dates, "month")
    grid = choose_grid(dates, np.sort(days_of(days["date"])[store == np.bincount(store).argmax()]), source)
    refuse_long_span(dates, grid.frequency.unit)
    return grid

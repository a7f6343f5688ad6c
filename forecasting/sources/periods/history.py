"""Which of each store's days make its history: whole periods up to the as-of date."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Dates
from ...frequency import weekdays
from ...settings.source import SourceSettings
from ..chain import Note
from ..checks.last_day import (
    between,
    dates_in,
    drop_future,
    drop_thin_days,
    drop_unfinished,
    finished,
    is_thin_everywhere,
    settle_last_date,
)
from ..checks.limits import refuse_long_span
from ..rows.sums import combined, numbered
from ..rows.typed import codes_of, days_of, names_in
from .cadence import Grid, choose_grid
from .extent import Extent
from .whole import whole_periods


@dataclass(frozen=True)
class History:
    extent: Extent
    dates: Dates  # the periods in which any store has a row
    spans: dict[str, tuple[int, int]]  # each store's first and last day in use, counted from 1970
    notes: tuple[Note, ...]

    @property
    def grid(self) -> Grid:
        return self.extent.grid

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
    days, notes, meant = _on_grid(days, grid), notes + grid.notes, False
    if today:
        meant = as_of is not None and grid.of_rows.unit == "day" and is_thin_everywhere(days, as_of)
        days, unfinished = drop_unfinished(days, grid.of_rows, today, as_of, meant)
        notes += unfinished
    dates, stores = dates_in(days), len(names_in(days["store"]))
    first, newest = dates[0].item(), dates[-1].item()
    last, stale = settle_last_date(dates, grid.of_rows, source, today, as_of) if today else (newest, ())
    days, end, cut = _in_whole_periods(days, grid, first, last) if grid.sums_days else (days, last, ())
    extent = Extent(
        frequency=grid.frequency,
        week_end=grid.week_end,
        sums_days=grid.sums_days,
        stores=stores,
        asked=as_of,
        first=first,
        newest=newest,
        newest_is_meant=meant,
        last=last,
        as_of=end,
    )
    return History(extent, np.unique(grid.period_of(dates_in(days))), _spans(days), notes + cut + stale)


def ends_as_before(days: Dates, extent: Extent, today: date) -> bool:
    """Whether a source with rows on these recent days would be cut where it was."""
    dates = days if extent.sums_days else extent.grid.period_of(days)
    return finished(dates, extent.grid.of_rows, today, extent.asked)[-1:].tolist() == [extent.newest]


def history_within(days: pd.DataFrame, extent: Extent, source: SourceSettings, today: date) -> History:
    """Of some stores of a chain that still has this extent."""
    grid = extent.grid
    days = _on_grid(between(days, date.min, max(today, extent.asked or today)), grid)
    days, notes = (
        drop_thin_days(days, extent.newest, extent.newest_is_meant) if grid.of_rows.unit == "day" else (days, ())
    )
    days = between(days, extent.first, extent.newest)
    if grid.sums_days and len(days):
        days = _in_whole_periods(days, grid, extent.first, extent.last)[0]
        days = days[grid.period_of(days_of(days["date"])) <= np.datetime64(extent.as_of)]
    if extent.asked is None:
        notes += settle_last_date(np.array([extent.newest], "datetime64[D]"), grid.of_rows, source, today, None)[1]
    dates = grid.period_of(np.array([extent.first], "datetime64[D]"))  # a gap in these stores is none of the chain
    return History(extent, dates, _spans(days), notes)


def _on_grid(days: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """The source's own weeks or months get their period's date. `day` keeps the one that they came with."""
    dates = days_of(days["date"])
    return days.assign(day=dates, date=dates if grid.sums_days else grid.period_of(dates))


def _in_whole_periods(
    days: pd.DataFrame, grid: Grid, first: date, last: date
) -> tuple[pd.DataFrame, date, tuple[Note, ...]]:
    store, dates = numbered(days, ["store"])[0], days_of(days["date"])
    stores = days["date"].groupby(store).agg(first="min", last="max", days="size")
    open_on = np.zeros(len(stores), np.int64)
    np.bitwise_or.at(open_on, store, 1 << weekdays(dates))
    starts, ends, last, notes = whole_periods(stores.assign(weekdays=open_on), grid, first, last)
    periods = grid.period_of(dates)
    return days[(periods >= starts[store]) & (periods <= ends[store])], last, notes


def _spans(days: pd.DataFrame) -> dict[str, tuple[int, int]]:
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

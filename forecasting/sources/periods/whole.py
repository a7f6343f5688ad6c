"""Which weeks or months of daily sales are whole, store by store."""

from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Dates, Ints, Mask
from ...errors import InputError
from ...frequency import weekdays
from ..chain import Note
from .cadence import Grid

_REGULAR = 0.8  # a store that sells on this share of its trading days would have sold on the missing ones


def whole_periods(
    stores: pd.DataFrame, grid: Grid, first_day: date, last_day: date
) -> tuple[Dates, Dates, date, tuple[Note, ...]]:
    """Each store's first and last whole period, the chain's last one, and what was left out.

    `stores` has a row a store: the `first` and `last` day with sales, the number of such `days`, and
    `weekdays`, with bit 0 set if it ever sold on a Monday.
    """
    first, last = (stores[end].to_numpy().astype("datetime64[D]") for end in ("first", "last"))
    days, open_on = stores["days"].to_numpy(), stores["weekdays"].to_numpy().astype(np.int64)
    open_on = np.where(last - first >= np.timedelta64(14, "D"), open_on, 0b1111111)
    weeks = ((last - first).astype(np.int64) + 1) / 7
    regular = days >= _REGULAR * weeks * np.bitwise_count(open_on)

    # The chain comes first, as if it were one more store. It also speaks for the stores that sell too seldom.
    chain_start, chain_end = np.datetime64(first_day, "D"), np.datetime64(last_day, "D")
    first = np.append(chain_start, np.where(regular, first, chain_start))
    last = np.append(chain_end, np.where(regular, last, chain_end))
    open_on = np.append(np.bitwise_or.reduce(open_on), open_on)
    starts, ends = _whole(first, last, open_on, grid)
    if ends[0] < starts[0]:
        raise InputError(
            f"The sales from {first[0]} to {last_day} hold no whole {grid.frequency.unit}. "
            'Load more of them, or set source.frequency = "day".'
        )
    notes = _left_out(grid, (first[0], last[0]), (starts[0], ends[0]))
    return starts[1:], np.minimum(ends[1:], ends[0]), ends[0].item(), notes


def _whole(first: Dates, last: Dates, open_on: Ints, grid: Grid) -> tuple[Dates, Dates]:
    starts, ends = grid.period_of(first), grid.period_of(last)
    start_day, after_start = grid.frequency.spans(starts)
    before_end, end_day = grid.frequency.spans(ends)
    return (
        np.where(_trades(start_day, first, open_on), grid.period_of(after_start + 1), starts),
        np.where(_trades(last + 1, end_day + 1, open_on), grid.period_of(before_end - 1), ends),
    )


def _trades(start: Dates, stop: Dates, open_on: Ints) -> Mask:
    """Whether any day from `start` to before `stop` is a trading day."""
    days = start[:, None] + np.arange(7)
    return ((days < stop[:, None]) & (open_on[:, None] >> weekdays(days) & 1 == 1)).any(axis=1)


def _left_out(grid: Grid, days: tuple[np.datetime64, ...], periods: tuple[np.datetime64, ...]) -> tuple[Note, ...]:
    cut = grid.period_of(np.array(days)) != np.array(periods)
    return tuple(
        Note(
            "unfinished_period", f"The {which} {grid.frequency.unit} is not whole and is left out: sales {verb} {day}."
        )
        for which, verb, day, is_cut in zip(("first", "last"), ("begin on", "end on"), days, cut, strict=True)
        if is_cut
    )

"""What each day of a series was: demand, or something else."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, Mask
from ..frequency import weekdays
from ..panel.store import Store
from .closures import LONGEST_PAUSE_DAYS, Closures
from .mistyped import mistyped
from .pauses import OFF_SEASON_DAYS, months_out_of_season, yearly_breaks
from .planned import planned_periods
from .trickles import trickles
from .zeros import SLOW_SHARE, idle_weekdays, nearly_always_sells, unexplained_gaps

_NEW_DAYS = 28
# A slow seller is judged on half a year, or two years of months, and not on a handful of periods.
_RECENT_DAYS, _RECENT_PERIODS, _LEAST_PERIODS = 182, 24, 14
_LAST_PERIODS, _PICKING_UP = 28, 1.5 * SLOW_SHARE  # one that now sells on so many of these is slow no longer
_PAUSE_MOVES_DAYS = 14  # last year's pause may have begun so much later
_LONG_GAP_DAYS = 120  # no supplier fails for so long


@dataclass(frozen=True)
class Marks:
    mark: np.ndarray  # one of the marks of the table history for each past period, or None
    usable: Mask  # the periods that show demand
    closed_ahead: Mask  # over the horizon
    no_sales_ahead: Mask  # closed, or a weekday or yearly break in which the group is not sold
    status: str
    seasonal_gap: bool  # it sells for a part of the year only


def mark_days(store: Store, group: str, closures: Closures) -> Marks:
    values, known, calendar = store.sales[group], store.known, store.calendar
    period_days = calendar.frequency.days
    mark = np.full(known, None, dtype=object)
    closed = closures.closed | (calendar.share_of(p for p in store.closed if group in p.groups) == 1)
    mark[closed[:known]] = "closed"
    mark[closures.missing] = "missing"
    usable = ~closed[:known] & ~closures.missing
    sold = values > 0

    def leave_out(days: Mask | Ints, name: str) -> None:
        mark[days], usable[days] = name, False

    no_sales_ahead = closed[known:]
    if calendar.frequency.unit == "day":
        idle = idle_weekdays(sold, usable, weekdays(calendar.dates[:known]))
        leave_out(idle.past & ~sold, "not_on_sale")
        no_sales_ahead = no_sales_ahead | np.isin(weekdays(calendar.dates[known:]), idle.now)
    if calendar.frequency.unit == "month":
        leave_out(~closures.missing & months_out_of_season(values), "off_season")
    breaks = yearly_breaks(values, ~usable, calendar)
    leave_out(usable & breaks[:known], "not_on_sale")
    no_sales_ahead = no_sales_ahead | breaks[known:]
    if group in store.blanks:  # only now: what is blank on every Sunday or in every August is not on sale
        leave_out(usable & store.blanks[group], "missing")
    returned = usable & (values < 0)
    if (usable & ~sold).any():
        for days, name in _gaps(sold, planned_periods(store, group), np.flatnonzero(usable), period_days):
            leave_out(days, name)
    if calendar.frequency.unit == "day":
        leave_out(trickles(values, usable & ~returned, calendar), "stock_out")
    if (usable & ~sold).any() and nearly_always_sells(values[usable & ~returned]):
        leave_out(usable & ~sold, "stock_out")
    mark[values < 0] = "return"
    leave_out(mistyped(store, group, usable & sold), "mistyped")

    status = _status(mark, usable, sold, closures, period_days)
    ordinary = usable & ~returned
    if status == "slow_seller":
        mark[ordinary] = status
    else:
        usable = ordinary  # for a slow seller, a day of returns is one more day without a sale
    if known * period_days <= _NEW_DAYS and status == "new":
        mark[ordinary] = "new_store"
    return Marks(mark, usable, closed[known:], no_sales_ahead, status, _has_off_season(mark, period_days))


def _gaps(sold: Mask, planned: Mask, observed: Ints, period_days: float) -> list[tuple[Ints, str]]:
    """The improbable runs of zeros, each with its likeliest cause."""
    found = []
    year = round(365 / period_days)
    for start, stop in unexplained_gaps(sold[observed], planned[observed]):
        days = observed[start:stop]
        length = (days[-1] - days[0] + 1) * period_days
        if start == 0:
            found.append((days, "not_on_sale"))
        elif stop < len(observed):
            found.append((days, "off_season" if length >= OFF_SEASON_DAYS else "stock_out"))
        elif length <= year * period_days and _paused_last_year(sold, days, year, period_days):
            found.append((days, "off_season"))
        elif length > max(LONGEST_PAUSE_DAYS, period_days):
            found.append((days, "delisted"))
        elif len(days) < sold[: days[0]].sum():  # else the sales were the exception
            found.append((days, "stock_out"))
    return found


def _paused_last_year(sold: Mask, days: Ints, year: int, period_days: float) -> bool:
    """Whether the series fell silent for long at about this time a year ago, and came back."""
    start = days[-1] - year + round(_PAUSE_MOVES_DAYS / period_days)
    long_pause = slice(start, start + round(OFF_SEASON_DAYS / period_days))
    before = slice(max(days[-1] - year - round(OFF_SEASON_DAYS / period_days), 0), max(days[-1] - year, 0))
    return start >= 0 and (not sold[long_pause].any() or (before.stop > 0 and not sold[before].any()))


def _has_off_season(mark: np.ndarray, period_days: float) -> bool:
    """One long gap may be a supplier's failure. It is a season when it came at the same time in two years."""
    off = mark == "off_season"
    if not off.any():
        return False
    year = round(365 / period_days)
    idle = off | (mark == "not_on_sale")
    repeated = (off[year:] & idle[:-year])[-year:].sum() * period_days
    # With no earlier year to say otherwise, a very long gap is taken for a season too.
    refuted = (off[year:] & ~idle[:-year]).sum() * period_days >= OFF_SEASON_DAYS / 2
    return bool(
        off[-1]
        or repeated >= OFF_SEASON_DAYS / 2
        or (off[-year:].sum() * period_days >= _LONG_GAP_DAYS and not refuted)
    )


def _status(mark: np.ndarray, usable: Mask, sold: Mask, closures: Closures, period_days: float) -> str:
    if not (usable & sold).any():
        return "no_sales"
    if closures.shut:
        return "store_closed"
    latest = next((name for name in mark[::-1] if name not in ("closed", "missing", "not_on_sale")), None)
    if latest in ("delisted", "off_season"):
        return latest
    recent = sold[usable][-max(round(_RECENT_DAYS / period_days), _RECENT_PERIODS) :]
    picking_up = recent[-_LAST_PERIODS:].mean() >= _PICKING_UP
    if len(recent) >= _LEAST_PERIODS and recent.mean() < SLOW_SHARE and not picking_up:
        return "slow_seller"
    if closures.missing.any():
        return "late_data"
    if latest == "stock_out":
        return "out_of_stock"
    return "new" if (len(mark) - np.argmax(usable)) * period_days <= _NEW_DAYS else "regular"

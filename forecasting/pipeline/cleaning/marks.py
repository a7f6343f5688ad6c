"""What each day of a series was: demand, or something else."""

from dataclasses import dataclass

import numpy as np

from ...analysis.local_means import quantile, window_median
from ...arrays import Floats, Ints, Mask
from ...frequency import weekdays
from ..rough_week import rough_week
from ..store import Store
from .closures import LONGEST_PAUSE_DAYS, Closures
from .zeros import idle_weekdays, improbable_gaps

_SLOW_SHARE = 0.45  # of days with a sale
_NEW_DAYS = 28
_OFF_SEASON_DAYS = 56
_MISTYPED = 4.0  # times the series' own high days
_MISTYPED_ON_OCCASION = 25.0  # a florist's Valentine's Day is no typing error


@dataclass(frozen=True)
class Marks:
    mark: np.ndarray  # one of the marks of the table history for each past period, or None
    usable: Mask  # the periods that show demand
    closed_ahead: Mask  # over the horizon
    no_sales_ahead: Mask  # closed, or a weekday on which the group is not sold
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
    returned = usable & (values < 0)
    for days, name in _gaps(sold, np.flatnonzero(usable), period_days):
        leave_out(days, name)
    if (usable & ~sold).any() and _nearly_always_sells(values[usable & ~returned]):
        leave_out(usable & ~sold, "stock_out")
    mark[values < 0] = "return"
    leave_out(_mistyped(store, group, usable & sold), "mistyped")

    status = _status(mark, usable, sold, closures, period_days)
    ordinary = usable & ~returned
    if status == "slow_seller":
        mark[ordinary] = status
    else:
        usable = ordinary  # for a slow seller, a day of returns is one more day without a sale
    if known * period_days <= _NEW_DAYS and status == "new":
        mark[ordinary] = "new_store"
    return Marks(mark, usable, closed[known:], no_sales_ahead, status, _has_off_season(mark, period_days))


def _gaps(sold: Mask, observed: Ints, period_days: float) -> list[tuple[Ints, str]]:
    """The improbable runs of zeros, each with its likeliest cause."""
    found = []
    year = round(365 / period_days)
    for start, stop in improbable_gaps(sold[observed]):
        days = observed[start:stop]
        length = (days[-1] - days[0] + 1) * period_days
        if start == 0:
            found.append((days, "not_on_sale"))
        elif stop < len(observed):
            found.append((days, "off_season" if length >= _OFF_SEASON_DAYS else "stock_out"))
        elif length <= year * period_days and _paused_last_year(sold, days, year, period_days):
            found.append((days, "off_season"))
        elif length > max(LONGEST_PAUSE_DAYS, period_days):
            found.append((days, "delisted"))
        elif len(days) < sold[: days[0]].sum():  # else the sales were the exception
            found.append((days, "stock_out"))
    return found


def _paused_last_year(sold: Mask, days: Ints, year: int, period_days: float) -> bool:
    """Whether the series fell silent for long at about this time a year ago, and came back."""
    start = days[-1] - year + round(14 / period_days)
    long_pause = slice(start, start + round(_OFF_SEASON_DAYS / period_days))
    before = slice(max(days[-1] - year - round(_OFF_SEASON_DAYS / period_days), 0), max(days[-1] - year, 0))
    return start >= 0 and (not sold[long_pause].any() or (before.stop > 0 and not sold[before].any()))


def _has_off_season(mark: np.ndarray, period_days: float) -> bool:
    """One long gap may be a supplier's failure. It is a season when it came at the same time in two years."""
    off = mark == "off_season"
    year = round(365 / period_days)
    idle = off | (mark == "not_on_sale")
    repeated = (off[year:] & idle[:-year])[-year:].sum() * period_days
    # With no earlier year to say otherwise, a very long gap is taken for a season too.
    refuted = (off[year:] & ~idle[:-year]).sum() * period_days >= _OFF_SEASON_DAYS / 2
    return bool(off[-1] or repeated >= _OFF_SEASON_DAYS / 2 or (off[-year:].sum() * period_days >= 120 and not refuted))


def _nearly_always_sells(values: Floats) -> bool:
    positive = values[values > 0]
    if len(positive) < max(5, 0.85 * len(values)):
        return False
    ratios = positive / window_median(positive, positive > 0, 14)
    return quantile(ratios, 0.03) > 0.3 * quantile(ratios, 0.5)


def _mistyped(store: Store, group: str, sold: Mask) -> Mask:
    values, past = store.sales[group], slice(store.known)
    if sold.sum() < 7:
        return np.zeros(len(values), dtype=bool)
    frequency = store.calendar.frequency
    if frequency.unit == "day" and sold.mean() > _SLOW_SHARE:
        weekday = weekdays(store.calendar.dates[past])
        capped = np.minimum(values, 4 * window_median(values, sold, 10))
        values = values / rough_week(capped, sold, weekday)[weekday]
    ratio = np.where(sold, values / window_median(values, sold, 10), 0)
    high = max(np.sort(ratio[sold])[-max(2, round(0.03 * sold.sum()))], 1.0)
    explained = store.calendar.share_of(store.events)[past] > 0
    if frequency.unit != "month" or len(values) < 24:  # nearly every month holds an occasion; other years judge it
        explained |= store.calendar.has_label[past]
    for given in store.drivers[group].values():
        level = np.nan_to_num(given[past])
        explained |= np.abs(level - quantile(level, 0.5)) > level.std()
    wild = ratio > high * np.where(explained, _MISTYPED_ON_OCCASION, _MISTYPED)
    # What comes back a year later is a peak of the season.
    year, slack = round(365.25 / frequency.days), int(frequency.unit != "month")
    for day in np.flatnonzero(wild):
        others = [slice(max(other - slack, 0), max(other + slack + 1, 0)) for other in (day - year, day + year)]
        wild[day] = not any((ratio[other] > ratio[day] / 3).any() for other in others)
    return wild


def _status(mark: np.ndarray, usable: Mask, sold: Mask, closures: Closures, period_days: float) -> str:
    if not (usable & sold).any():
        return "no_sales"
    if closures.shut:
        return "store_closed"
    told = [name for name in mark[-400:] if name not in ("closed", "missing", "not_on_sale")]
    latest = told[-1] if told else None
    if latest in ("delisted", "off_season"):
        return latest
    recent = sold[usable][-max(round(182 / period_days), 24) :]
    if len(recent) >= 14 and recent.mean() < _SLOW_SHARE and recent[-28:].mean() < 1.5 * _SLOW_SHARE:
        return "slow_seller"
    if closures.missing.any():
        return "late_data"
    if latest == "stock_out":
        return "out_of_stock"
    return "new" if (len(mark) - np.argmax(usable)) * period_days <= _NEW_DAYS else "regular"

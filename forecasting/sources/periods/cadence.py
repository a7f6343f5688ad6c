"""Telling daily, weekly and monthly sales apart by their dates."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ...arrays import Dates, Ints, Mask
from ...errors import InputError
from ...frequency import Frequency, Unit, weekdays
from ...settings.source import SourceSettings, Weekday
from ..chain import Note

WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

_MOSTLY = 0.8
_LONG_RUN = 8  # so many weekly or monthly steps in a row are no accident of sparse daily sales
_ADJECTIVE = {"day": "daily", "week": "weekly", "month": "monthly"}
_OR_DAILY = 'If these are the sales of single days, set source.frequency = "day".'


@dataclass(frozen=True)
class Grid:
    """The periods to forecast by, and how the source's dates fall into them."""

    frequency: Frequency
    week_end: int = 6  # Monday is 0
    sums_days: bool = False  # the source is daily, so its first and last period may be unfinished
    notes: tuple[Note, ...] = ()

    @property
    def of_rows(self) -> Frequency:
        """What one of the source's rows stands for."""
        return Frequency() if self.sums_days else self.frequency

    def period_of(self, dates: Dates) -> Dates:
        """The date of the period that each day falls in."""
        if self.frequency.unit == "day":
            return dates
        by_first = self.frequency.dated_by == "first"
        if self.frequency.unit == "week":
            return dates + (self.week_end - weekdays(dates)) % 7 - (6 if by_first else 0)
        first, last = self.frequency.spans(dates)
        return first if by_first else last


@dataclass(frozen=True)
class _Cadence:
    unit: Unit
    doubt: str | None = None  # why the dates alone do not settle it


def choose_grid(dates: Dates, busiest_store: Dates, source: SourceSettings) -> Grid:
    """`dates` are the chain's, `busiest_store` those of the store that has the most; both sorted and distinct."""
    if source.frequency == "day":
        return Grid(Frequency())
    found = _recognise(dates, busiest_store)
    unit = source.frequency or found.unit
    if found.doubt and source.frequency is None:
        raise InputError(f"{found.doubt} {_OR_DAILY}")
    if found.unit not in ("day", unit):
        raise InputError(
            f"source.frequency asks for {_ADJECTIVE[unit]} sales, but the dates are {_ADJECTIVE[found.unit]}, and "
            f'weeks and months do not add up to one another. Set it to "{found.unit}", or load daily sales.'
        )
    if unit == "day":
        return Grid(Frequency())
    if found.unit == "day":
        return _summing_grid(unit, source)
    return _weekly_grid(dates, source) if unit == "week" else _monthly_grid(dates, source)


def _recognise(dates: Dates, busiest_store: Dates) -> _Cadence:
    found = _cadence(dates)
    if found.unit != "day" or found.doubt or len(busiest_store) <= _LONG_RUN:
        return found
    unit = _cadence(busiest_store).unit
    return found if unit == "day" else _uneven(unit, "the stores date them differently")


def _cadence(dates: Dates) -> _Cadence:
    if len(dates) < 2:
        return _Cadence("day")
    days = np.diff(dates).astype(np.int64)
    months = np.diff(dates.astype("datetime64[M]")).astype(np.int64)
    _refuse_long_periods(days, months, dates)
    if _on_month_edge(dates) and (len(dates) >= 3 or months[0] == 1):
        return _Cadence("month")
    if (days % 7 == 0).all() and days.min() == 7 and (len(dates) >= 4 or days.max() == 7):
        return _Cadence("week")
    return _loose_cadence(days, months)


def _loose_cadence(days: Ints, months: Ints) -> _Cadence:
    """Totals whose dates wander, or that make up only a part of the history."""
    monthly, weekly = (days >= 26) & (days <= 35), days == 7
    if len(days) >= 4 and np.mean(monthly & (months == 1)) >= _MOSTLY:
        return _uneven("month", "they are not all the first or all the last of a month")
    if len(days) >= 4 and weekly.mean() >= 0.6 and np.mean(days == 1) < 0.1:
        return _uneven("week", "they do not all fall on one weekday")
    for unit, steps in (("week", weekly), ("month", monthly)):
        if _longest_run(steps) >= _LONG_RUN:
            doubt = f"A part of the history has one date a {unit}, and the rest has more."
            return _Cadence("day", f'{doubt} To sum it all by {unit}, set source.frequency = "{unit}".')
    return _Cadence("day")


def _uneven(unit: Unit, why: str) -> _Cadence:
    return _Cadence(
        unit, f'The dates look {_ADJECTIVE[unit]}, but {why}. To read them so, set source.frequency = "{unit}".'
    )


def _refuse_long_periods(days: Ints, months: Ints, dates: Dates) -> None:
    step = None
    if _on_month_edge(dates) or (len(days) >= 3 and np.ptp(days) <= 7 and days.min() > 55):
        every = int(np.gcd.reduce(months))
        step = f"{every} months" if every > 1 and (len(days) >= 2 or every in (3, 12)) else None
    elif len(days) >= 3 and (usual := int(np.median(days))) > 7 and np.mean(days == usual) >= _MOSTLY:
        step = None if usual in (30, 31) else f"{usual} days"
    elif len(days) >= _LONG_RUN and days.min() >= 8 and days.max() <= 17 and np.ptp(days) <= 4:
        step = f"{days.min()} to {days.max()} days"
    if step:
        raise InputError(
            f"The dates lie {step} apart. Shelfcast forecasts daily, weekly and monthly sales: "
            f"load one of those. {_OR_DAILY}"
        )


def _on_month_edge(dates: Dates) -> bool:
    return any((dates == edge).all() for edge in Frequency("month").spans(dates))


def _longest_run(flags: Mask) -> int:
    breaks = np.flatnonzero(~np.concatenate(([False], flags, [False])))
    return int(np.diff(breaks).max()) - 1


def _summing_grid(unit: Unit, source: SourceSettings) -> Grid:
    dated_by = source.dated_by or ("last" if unit == "week" else "first")
    return Grid(Frequency(unit, dated_by), WEEKDAYS.index(source.week_ends or "sunday"), sums_days=True)


def _weekly_grid(dates: Dates, source: SourceSettings) -> Grid:
    weekday = int(np.bincount(weekdays(dates)).argmax())
    dated_by: Literal["first", "last"] = source.dated_by or ("first" if weekday == 0 else "last")
    if source.week_ends and not source.dated_by:
        dated_by = "last" if source.week_ends == WEEKDAYS[weekday] else "first"
    week_end = weekday if dated_by == "last" else (weekday - 1) % 7
    if source.week_ends and source.week_ends != WEEKDAYS[week_end]:
        if (weekdays(dates) == weekday).all():
            raise InputError(
                f"The weeks are dated on {WEEKDAYS[weekday].title()}s, which is not the {dated_by} day of a week "
                f"that ends on {source.week_ends.title()}. Remove source.week_ends, or correct it."
            )
        week_end = WEEKDAYS.index(source.week_ends)
    if source.dated_by or source.week_ends:
        return Grid(Frequency("week", dated_by), week_end)
    message = (
        f"The sales are weekly, dated on {WEEKDAYS[weekday].title()}s. Each date is read as its week's {dated_by} "
        f'day; if it is not, set source.dated_by = "{"last" if dated_by == "first" else "first"}".'
    )
    return Grid(Frequency("week", dated_by), week_end, notes=(Note("frequency", message),))


def _monthly_grid(dates: Dates, source: SourceSettings) -> Grid:
    late_in_month = np.median((dates - dates.astype("datetime64[M]")).astype(np.int64)) >= 20
    return Grid(Frequency("month", source.dated_by or ("last" if late_in_month else "first")))

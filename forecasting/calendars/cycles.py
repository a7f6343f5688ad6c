"""The columns of the week, the month and the year."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Dates, Floats, Ints
from ..frequency import Frequency, weekdays
from .terms import Kind, Term

_YEARLY_WAVES = {"day": 10, "week": 14, "month": 6}  # more would follow the weather of past years
_MONTHLY_WAVES = 3
_FIRST_DAYS = 3  # of a month, after the commonest payday
_YEAR = 365.2425


def cycles(frequency: Frequency, dates: Dates) -> Iterator[tuple[Term, Floats]]:
    days = days_of(frequency, dates)
    day, length = day_of_month(days)
    daily: dict[Term, np.ndarray] = {}
    if frequency.unit != "week":
        # For months these count the weekdays, since five Saturdays sell more than four.
        daily |= {Term(f"weekday {day}", Kind.WEEKDAY): (weekdays(days) == day) - 1 / 7 for day in range(7)}
    if frequency.unit != "month":
        daily |= _waves("month", Kind.MONTH, day / length, _MONTHLY_WAVES)
        daily[Term("the month's first days", Kind.MONTH)] = day < _FIRST_DAYS
        daily[Term("the month's last day", Kind.MONTH)] = day == length - 1
    for term, column in daily.items():
        yield term, by_period(column.astype(float), frequency, dates)
    first, last = frequency.spans(dates)
    middle = (first.astype(int) + last.astype(int)) / 2 / _YEAR
    phase = dates.astype("datetime64[M]").astype(int) / 12 if frequency.unit == "month" else middle
    yield from _waves("year", Kind.YEAR, phase, _YEARLY_WAVES[frequency.unit]).items()
    if frequency.unit == "day":  # in summer the weekend is spent elsewhere, or is when everybody comes
        for name, weekday in (("Saturday", 5), ("Sunday", 6)):
            for term, wave in _waves(f"{name} in the year", Kind.WEEKDAY_IN_YEAR, phase, 1).items():
                yield term, wave * ((weekdays(days) == weekday) - 1 / 7)


def days_of(frequency: Frequency, dates: Dates) -> Dates:
    first, last = frequency.spans(dates)
    return np.arange(first[0], last[-1] + 1)


def day_of_month(days: Dates) -> tuple[Ints, Ints]:
    """Counted from 0, and the month's length."""
    months = days.astype("datetime64[M]")
    return (days - months).astype(int), ((months + 1).astype("datetime64[D]") - months).astype(int)


def by_period(daily: Floats, frequency: Frequency, dates: Dates) -> Floats:
    """The mean over each week's or month's days, along the first axis."""
    if len(daily) == len(dates):
        return daily
    first, last = frequency.spans(dates)
    return (np.add.reduceat(daily, (first - first[0]).astype(int)).T / ((last - first).astype(int) + 1)).T


def _waves(cycle: str, kind: Kind, phase: Floats, count: int) -> dict[Term, Floats]:
    return {
        Term(f"{cycle} {wave.__name__} {k}", kind, 1 / k): wave(2 * np.pi * k * phase)
        for k in range(1, count + 1)
        for wave in (np.sin, np.cos)
    }

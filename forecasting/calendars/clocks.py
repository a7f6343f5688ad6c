"""Ways of counting time in which a sharp pattern may recur: the day of the month, the days to a feast, and so on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Dates, Floats, Ints
from ..frequency import weekdays
from .cycles import day_of_month
from .events import single_days
from .occasions import Occasions
from .terms import Part

_DAYS_BEFORE, _DAYS_AFTER = 35, 14  # of an occasion: how far its effect may reach
_LONGEST_PAYDAY = 10
SEASON_CELLS = 36  # thirds of months: finer cells would hold too few weekends
_WEEKDAY_SETS = (*((day,) for day in range(7)), (5, 6), (4, 5), (4, 5, 6))
_MONTH_STARTS = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
DAYS_OF_YEAR = 366


@dataclass(frozen=True)
class Clock:
    """It puts periods into numbered cells. A window is a run of cells, such as the ten days before Diwali."""

    part: Part
    periods: Ints
    cells: Ints  # of each of those
    starts: int  # a window starts in one of so many first cells
    longest: int  # in cells
    density: float = 1.0  # the share of a window's days that it holds: 2/7 for weekends

    def window(self, start: int, stop: int, length: int) -> Floats:
        periods, column = self.periods[(self.cells >= start) & (self.cells < stop)], np.zeros(length)
        column[periods[(periods >= 0) & (periods < length)]] = 1
        return column


@dataclass(frozen=True)
class Clocks:
    each: Sequence[Clock]
    origin: int = 0  # the period that a store counts as its first

    def __getitem__(self, number: int) -> Clock:
        return replace(self.each[number], periods=self.each[number].periods - self.origin)

    def cut(self, start: int) -> "Clocks":
        return replace(self, origin=self.origin + start)

    @cached_property
    def packed(self) -> tuple[Ints, Ints, Floats]:
        """All periods, all cells, and for each clock its number of them, `starts`, `longest` and `density`."""
        none = np.zeros(0, dtype=np.int64)
        return (
            np.concatenate([none, *(clock.periods for clock in self.each)]) - self.origin,
            np.concatenate([none, *(clock.cells for clock in self.each)]),
            np.array([(len(c.cells), c.starts, c.longest, c.density) for c in self.each]).reshape(-1, 4),
        )


def around(firsts: Ints, period_days: float = 1.0, anywhere: bool = False) -> Iterator[Clock]:
    """The run-up to an occasion, and the time from its first day on. Windows touch it, or lie `anywhere` near."""
    for nearest, step, days in ((firsts - 1, -1, _DAYS_BEFORE), (firsts, 1, _DAYS_AFTER)):
        cells = np.arange(max(round(days / period_days), 1))
        periods = np.add.outer(nearest, step * cells).ravel()
        yield Clock("event", periods, np.tile(cells, len(firsts)), len(cells) if anywhere else 1, len(cells))


def daily_clocks(days: Dates, found: Occasions) -> Iterator[Clock]:
    every, (day, length), weekday = np.arange(len(days)), day_of_month(days), weekdays(days)
    last = every[day == length - 1]
    paid, date = np.append(every, last), np.append(day, np.full(len(last), 31))  # the month's end has its own cell
    yield Clock("season", paid, date, 32, _LONGEST_PAYDAY)
    for roll in ("backward", "forward"):  # pay that is due at a weekend comes on Friday, or on Monday
        yield Clock("season", (np.busday_offset(days[paid], 0, roll) - days[0]).astype(int), date, 32, 1)
    yield Clock("season", every, days.astype(int) % 14, 14, 3)  # or every fortnight
    third = 3 * (days.astype("datetime64[M]").astype(int) % 12) + np.minimum(day // 10, 2)
    for chosen in _WEEKDAY_SETS:
        own = every[np.isin(weekday, chosen)]
        yield Clock("weekday", own, third[own], SEASON_CELLS, SEASON_CELLS - 1, len(chosen) / 7)
    for dates in found.feasts.values():  # their fixed stretches may need mending at any place
        yield from around((dates - days[0]).astype(int), anywhere=True)
    for dates in single_days(found).values():
        yield from around((dates[np.append(True, np.diff(dates).astype(int) > 1)] - days[0]).astype(int))


def day_of_year(days: Dates) -> Ints:
    """Counted from 0 as in a leap year, so that a date keeps its number."""
    return _MONTH_STARTS[days.astype("datetime64[M]").astype(int) % 12] + day_of_month(days)[0]

"""On which weekdays and occasions a store closes, from what it did the last time."""

from collections.abc import Mapping

import numpy as np

from ..analysis.local_means import runs
from ..arrays import Mask
from ..calendars.calendar import Calendar
from ..calendars.events import JOINED
from ..calendars.feasts import CHRISTMAS
from ..frequency import weekdays

Habits = Mapping[str, bool]
"""By weekday or occasion: whether the store closes."""

_ANY_HOLIDAY, _ANY_AT_CHRISTMAS = "any holiday", "any holiday at Christmas"
_LAST_HOLIDAYS = 20  # about two years' worth
_MOST_HOLIDAYS = 0.7  # a store that closed on this share is expected to close on one that it has not seen
_LONG_WEEKEND = 4  # days; a longer closure may be a refit
_LEAST_NAMED = 0.4  # of its days, or it was one


def on_closed_weekday(calendar: Calendar, habits: Habits) -> Mask:
    return np.array([habits.get(f"weekday {day}", False) for day in range(7)])[weekdays(calendar.dates)]


def occasion_habits(calendar: Calendar, closed: Mask, told: Mask, weekly: Habits) -> dict[str, bool]:
    """`told` marks the past days on which it is known whether the store was `closed`."""
    past = slice(len(closed))
    trading_day = ~on_closed_weekday(calendar, weekly)[past]
    telling = told & trading_day & calendar.has_occasion[past] & ~_by_coincidence(calendar, closed, trading_day)
    habits: dict[str, bool] = {}
    for occasion, shut in zip(calendar.occasion[past][telling], closed[telling].tolist(), strict=True):
        names = occasion.split(JOINED)
        # Of two holidays on one day, the one that is known to close the store explains it.
        if len(names) == 1 or not (shut and any(habits.get(name) for name in names)):
            habits |= dict.fromkeys(names, shut)
    holidays = np.flatnonzero(telling & calendar.is_holiday[past])[-_LAST_HOLIDAYS:]
    if len(holidays) >= 2:
        habits[_ANY_AT_CHRISTMAS] = bool(closed[holidays].mean() > _MOST_HOLIDAYS)
        # Nearly all close at Christmas. That says nothing of Good Friday, unless the store keeps its Sundays too.
        keeps_others = weekly.get("weekday 6") or closed[holidays[calendar.feast[holidays] != CHRISTMAS]].any()
        habits[_ANY_HOLIDAY] = habits[_ANY_AT_CHRISTMAS] and bool(keeps_others)
    return habits


def by_habit(calendar: Calendar, habits: Habits, first: int) -> tuple[Mask, Mask, Mask]:
    """From the day `first` on: the days that habit closes, the holidays that it is silent on, and a guess at those."""
    closed, unseen = on_closed_weekday(calendar, habits), np.zeros(len(calendar.dates), dtype=bool)
    for day in (first + np.flatnonzero(calendar.has_occasion[first:])).tolist():
        before = [habits.get(name) for name in calendar.occasion[day].split(JOINED)]
        closed[day] |= any(before)
        unseen[day] = None in before and calendar.is_holiday[day] and not closed[day]
    guess = unseen.copy()
    guess[unseen] = [
        habits.get(_ANY_AT_CHRISTMAS if at == CHRISTMAS else _ANY_HOLIDAY, False) for at in calendar.feast[unseen]
    ]
    return closed, unseen, guess


def _by_coincidence(calendar: Calendar, closed: Mask, trading_day: Mask) -> Mask:
    """Closed days that lie in a refit or a lockdown, and so say nothing about their occasion."""
    result, spells = np.zeros(len(closed), dtype=bool), runs(closed)
    for start, stop in spells[spells[:, 1] - spells[:, 0] > _LONG_WEEKEND].tolist():
        named = calendar.has_occasion[start:stop]
        # Only a break at Christmas commonly runs on over days that have no name.
        runs_on = (trading_day[start:stop] & ~named).sum() >= 2 and CHRISTMAS not in calendar.feast[start:stop]
        result[start:stop] = runs_on or named.mean() < _LEAST_NAMED
    return result

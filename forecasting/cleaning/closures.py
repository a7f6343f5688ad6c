"""When a store was closed or its data missing, and when it will be closed."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ..analysis.local_means import quantile, runs, window_median
from ..arrays import Mask
from ..frequency import weekdays
from ..panel.store import Store
from .habits import Habits, by_habit, occasion_habits, on_closed_weekday
from .pauses import OFF_SEASON_DAYS, yearly_breaks, yearly_dates
from .zeros import idle_weekdays

LONGEST_PAUSE_DAYS = 28  # a longer silence is taken for the end
_BUSY_MISS_RATE = 0.06  # how often a busy store sells nothing on a day that has no occasion
_LEAST_BUSY_DAYS = 5
_TOKEN_TRADE = 0.03  # of a usual day: the few sales rung up in a shut store
_STEADY = 0.15  # of a usual day; where one day in twenty sells less, token trade is no sign of anything
_SOME_HOLIDAYS = 0.25  # a store that closed on fewer is not told that it is expected to open on the next
_USUAL_REACH = 10  # days on either side
# A lone group's longer silence is an empty shelf: in days, and where most of them are occasions.
_LONE_CLOSURE, _LONE_HOLIDAYS = 3, 21


@dataclass(frozen=True)
class Closures:
    closed: Mask  # over the past and the horizon
    missing: Mask  # over the past: the last days, for which no rows have come
    shut: bool  # silent for so long that no more sales are expected
    habits: dict[str, bool]  # by weekday or occasion: whether the store closed the last time
    presumed: tuple[int, ...] = ()  # the coming days on which `closed` is a guess that may well be wrong


def find_closures(store: Store, chain_habits: Habits) -> Closures:
    """`chain_habits` say what most stores do, for the days that this one has not yet lived through."""
    known, calendar = store.known, store.calendar
    listed = calendar.share_of(period for period in store.closed if not period.groups) == 1
    sold = store.turnover > 0
    if not sold.any():
        return Closures(listed, np.zeros(known, dtype=bool), False, {})
    traded = np.arange(known) <= np.flatnonzero(sold)[-1]
    daily = calendar.frequency.unit == "day"
    closed, expected = listed[:known].copy(), listed.copy()
    habits: dict[str, bool] = {}
    if daily:
        closed, habits = _weekday_closures(store, closed, traded)
    # A lone group's long silence is its off-season; a store's is a winter's closure.
    breaks = yearly_breaks(store.turnover, closed, calendar, OFF_SEASON_DAYS if store.single_group else 365)
    on_break = breaks[:known]
    closed, expected = closed | on_break, expected | breaks
    told = traded & (sold | ~np.any(list(store.blanks.values()), axis=0))  # a blank is no sign of a closed day
    busy = _is_busy(store, sold, ~closed & told)
    if busy:
        closed |= _single_closures(store, ~closed & told)
    presumed: tuple[int, ...] = ()
    if daily:
        habits |= occasion_habits(calendar, closed, told, habits) if busy else {}
        expected |= yearly_dates((closed & ~listed[:known] & ~on_break)[traded], calendar)
        expected, presumed = _with_habits(store, expected, {**chain_habits, **habits}, closed)
    silent = ~traded & ~expected[:known] & busy
    shut = bool(silent.any()) and (~traded & ~on_break).sum() * calendar.frequency.days > _longest_pause(store)
    has_come = np.arange(known) <= np.flatnonzero(store.has_rows)[-1]
    # With one group alone a closed store cannot be told from an empty shelf, which is the likelier.
    closed |= ~traded & (expected[:known] | silent & (has_come | shut) & (not store.single_group))
    missing = silent & ~has_come & (not shut)
    return Closures(np.append(closed, expected[known:]), missing, shut and not store.single_group, habits, presumed)


def common_habits(stores: Sequence[Closures]) -> dict[str, bool]:
    names = sorted({name for store in stores for name in store.habits})
    return {name: fmean([s.habits[name] for s in stores if name in s.habits]) > 0.5 for name in names}


def _longest_pause(store: Store) -> float:
    return max(LONGEST_PAUSE_DAYS, 2 * store.calendar.frequency.days)


def _weekday_closures(store: Store, closed: Mask, traded: Mask) -> tuple[Mask, dict[str, bool]]:
    weekday = weekdays(store.calendar.dates[: store.known])
    sold = store.turnover > 0
    # The last day or two may simply be the closed weekday, and a holiday says nothing about its weekday.
    telling = ~closed & (traded | np.roll(traded, 2)) & (sold | ~store.calendar.is_holiday[: store.known])
    idle = idle_weekdays(sold, telling, weekday)
    seen = sorted({*np.flatnonzero(np.bincount(weekday[sold])).tolist(), *idle.now})
    return closed | idle.past & ~sold, {f"weekday {day}": day in idle.now for day in seen}


def _is_busy(store: Store, sold: Mask, candidates: Mask) -> bool:
    ordinary = sold[candidates & ~store.calendar.has_label[: store.known]]
    ordinary = ordinary if len(ordinary) >= _LEAST_BUSY_DAYS else sold[candidates]
    return ordinary.sum() >= _LEAST_BUSY_DAYS and len(runs(~ordinary)) <= max(_BUSY_MISS_RATE * ordinary.sum(), 1)


def _single_closures(store: Store, candidates: Mask) -> Mask:
    sold = store.turnover > 0
    occasion = store.calendar.has_occasion[: store.known]
    usual = window_median(store.turnover, sold, _USUAL_REACH)
    steady = quantile((store.turnover / usual)[sold], 0.05) > _STEADY
    closed = candidates & (~sold | occasion & steady & (store.turnover < _TOKEN_TRADE * usual))
    if store.single_group:
        for start, stop in runs(~sold).tolist():
            if stop - start > _LONE_CLOSURE and (stop - start > _LONE_HOLIDAYS or occasion[start:stop].mean() <= 0.5):
                closed[start:stop] = False
    return closed


def _with_habits(store: Store, expected: Mask, habits: Habits, closed: Mask) -> tuple[Mask, tuple[int, ...]]:
    """The days that are expected to be closed, and the coming holidays on which that is guessed either way."""
    known, calendar = store.known, store.calendar
    habitual, unseen, guess = by_habit(calendar, habits, max(known - LONGEST_PAUSE_DAYS, 0))
    if not calendar.shut_by_custom[:known].any():
        guess |= unseen & calendar.shut_by_custom
    guessed = unseen & ~expected & (calendar.share_of(store.events) == 0)  # an event says that the store opens
    seen = closed[calendar.is_holiday[:known] & ~on_closed_weekday(calendar, habits)[:known]]
    doubtful = guessed & (guess | (seen.sum() > _SOME_HOLIDAYS * len(seen)))
    return expected | habitual | guess & guessed, tuple((known + np.flatnonzero(doubtful[known:])).tolist())

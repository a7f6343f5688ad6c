"""When a store was closed or its data missing, and when it will be closed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ..analysis.local_means import quantile, runs, window_median
from ..arrays import Mask
from ..calendars.calendar import CHRISTMAS, Calendar
from ..frequency import weekdays
from ..panel.store import Store
from .pauses import OFF_SEASON_DAYS, same_date_earlier, yearly_breaks
from .zeros import idle_weekdays

LONGEST_PAUSE_DAYS = 28  # a longer silence is taken for the end
_BUSY_MISS_RATE = 0.06  # how often a busy store sells nothing on a day that has no occasion
_TOKEN_TRADE = 0.03  # of a usual day: the few sales rung up in a shut store


@dataclass(frozen=True)
class Closures:
    closed: Mask  # over the past and the horizon
    missing: Mask  # over the past: the last days, for which no rows have come
    shut: bool  # silent for so long that no more sales are expected
    habits: dict[str, bool]  # by weekday or occasion: whether the store closed the last time
    presumed: tuple[np.datetime64, ...] = ()  # coming days that are taken as closed by custom alone

    @property
    def open_days(self) -> Mask:
        return ~self.closed[: len(self.missing)] & ~self.missing


def find_closures(store: Store, chain_habits: Mapping[str, bool]) -> Closures:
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
    if daily:
        habits |= _occasion_habits(store, closed, told, habits) if busy else {}
        expected |= _expected_closures(store, closed & ~listed[:known] & ~on_break, habits, chain_habits)
    silent = ~traded & ~expected[:known] & busy
    shut = bool(silent.any()) and (~traded & ~on_break).sum() * calendar.frequency.days > _longest_pause(store)
    has_come = np.arange(known) <= np.flatnonzero(store.has_rows)[-1]
    # With one group alone a closed store cannot be told from an empty shelf, which is the likelier.
    closed |= ~traded & (expected[:known] | silent & (has_come | shut) & (not store.single_group))
    missing = silent & ~has_come & (not shut)
    presumed = _shut_by_custom(store, {**chain_habits, **habits}) & ~expected
    closed = np.concatenate([closed, (expected | presumed)[known:]])
    return Closures(closed, missing, shut and not store.single_group, habits, tuple(calendar.dates[presumed]))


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
    seen = [day for day in range(7) if (sold & (weekday == day)).any() or day in idle.now]
    return closed | idle.past & ~sold, {f"weekday {day}": day in idle.now for day in seen}


def _is_busy(store: Store, sold: Mask, candidates: Mask) -> bool:
    ordinary = sold[candidates & ~store.calendar.has_label[: store.known]]
    ordinary = ordinary if len(ordinary) >= 5 else sold[candidates]
    return ordinary.sum() >= 5 and len(runs(~ordinary)) <= max(_BUSY_MISS_RATE * ordinary.sum(), 1)


def _single_closures(store: Store, candidates: Mask) -> Mask:
    sold = store.turnover > 0
    occasion = store.calendar.has_occasion[: store.known]
    usual = window_median(store.turnover, sold, 10)
    steady = quantile((store.turnover / usual)[sold], 0.05) > 5 * _TOKEN_TRADE
    closed = candidates & (~sold | occasion & steady & (store.turnover < _TOKEN_TRADE * usual))
    if store.single_group:
        for start, stop in runs(~sold):
            if stop - start > 3 and not (stop - start <= 21 and occasion[start:stop].mean() > 0.5):
                closed[start:stop] = False
    return closed


def _occasion_habits(store: Store, closed: Mask, traded: Mask, habits: Mapping[str, bool]) -> dict[str, bool]:
    calendar, past = store.calendar, slice(store.known)
    closed_anyway = [day for day in range(7) if habits.get(f"weekday {day}")]
    trading_day = ~np.isin(weekdays(calendar.dates[past]), closed_anyway)
    telling = traded & trading_day & calendar.has_occasion[past] & ~_by_coincidence(calendar, closed, trading_day)
    found = {calendar.occasion[day]: bool(closed[day]) for day in np.flatnonzero(telling)}
    holidays = closed[telling & calendar.is_holiday[past]][-20:]
    return found | ({"any holiday": bool(holidays.mean() > 0.7)} if len(holidays) >= 2 else {})


def _by_coincidence(calendar: Calendar, closed: Mask, trading_day: Mask) -> Mask:
    """Closed days that lie in a refit or a lockdown, and so say nothing about their occasion."""
    result = np.zeros(len(closed), dtype=bool)
    for start, stop in runs(closed).tolist():
        if stop - start > 4:
            named = calendar.has_occasion[start:stop]
            # Only a break at Christmas commonly runs on over days that have no name.
            runs_on = (trading_day[start:stop] & ~named).sum() >= 2 and CHRISTMAS not in calendar.feast[start:stop]
            result[start:stop] = runs_on or named.mean() < 0.4
    return result


def _expected_closures(store: Store, closed: Mask, own: Mapping[str, bool], chain: Mapping[str, bool]) -> Mask:
    calendar, habits = store.calendar, {**chain, **own}
    expected = np.isin(weekdays(calendar.dates), [day for day in range(7) if habits.get(f"weekday {day}")])
    first = max(store.known - LONGEST_PAUSE_DAYS, 0)
    for day in first + np.flatnonzero(calendar.has_occasion[first:]):
        unseen = calendar.is_holiday[day] and habits.get("any holiday", False)
        expected[day] |= habits.get(calendar.occasion[day], unseen)
    return expected | _closed_two_years_running(store, closed)


def _shut_by_custom(store: Store, habits: Mapping[str, bool]) -> Mask:
    """A first Christmas Day, unless the user lists an event on it."""
    calendar, result = store.calendar, store.calendar.shut_by_custom.copy()
    if result[: store.known].any() or not result.any():
        return np.zeros_like(result)
    seen = [name in habits for name in calendar.occasion[result]]
    return result & (calendar.share_of(store.events) == 0) & (not any(seen))


def _closed_two_years_running(store: Store, closed: Mask) -> Mask:
    """A date with no occasion, such as a stocktaking day; once may have been a power cut."""
    dates = store.calendar.dates
    if not closed.any():
        return np.zeros(len(dates), dtype=bool)
    result = np.ones(len(dates), dtype=bool)
    for years in (1, 2):
        earlier = same_date_earlier(dates, years)
        seen = (earlier >= 0) & (earlier < len(closed))
        at = np.clip(earlier, 0, len(closed) - 1)
        # Most closed days are one weekday or two, which two years running can make meet by chance.
        week_before = closed[np.maximum(at - 14, 0)]
        result &= seen & closed[at] & ~week_before & ~store.calendar.has_occasion[at]
    return result

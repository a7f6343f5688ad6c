"""The terms of holidays and feasts, and what each day is called."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Dates, Ints, Mask
from ..frequency import weekdays
from .occasions import Occasions
from .public_holidays import IN_LIEU
from .terms import Kind, Term

ANY_HOLIDAY = Term("a holiday", Kind.ANY_HOLIDAY)
ANY_EVE = Term("the day before a holiday", Kind.ANY_HOLIDAY)
JOINED = "; "
"""Stands between the occasions of a day that has several."""

# How large an effect is expected, against that of a public holiday.
_MINOR, _OBSERVANCE, _PEAK = 0.5, 0.7, 1.6
# The days that move trade most, in the shops that they move at all.
_PEAKS = {"22 December", "23 December", "Christmas Eve", "Easter Saturday", "Valentine's Day", "Mother's Day"}
_PEAKS |= {"Ramadan", "the day before Eid al-Fitr", "the day before the Lunar New Year", "the day before Diwali"}


def positions(days: Dates, *dates: Dates) -> Ints:
    """Where among the consecutive `days` those of the dates lie that lie there at all."""
    at = (np.concatenate([days[:0], *dates]) - days[0]).astype(int)
    return at[(at >= 0) & (at < len(days))]


def on(days: Dates, *dates: Dates) -> Mask:
    marked = np.zeros(len(days), dtype=bool)
    marked[positions(days, *dates)] = True
    return marked


def events(days: Dates, found: Occasions) -> Iterator[tuple[Term, Mask]]:
    every_holiday = np.concatenate([days[:0], *found.holidays.values()])
    holiday = on(days, every_holiday)
    yield ANY_HOLIDAY, holiday
    yield ANY_EVE, on(days, every_holiday - 1) & ~holiday
    yield Term("the day after a holiday", Kind.ANY_HOLIDAY, _MINOR), on(days, every_holiday + 1) & ~holiday
    for kind, named in ((Kind.NAMED_DAY, found.feast_days), (Kind.STRETCH, found.seasons)):
        for name, dates in named.items():
            yield Term(name, kind, _PEAK if name in _PEAKS else 1.0), on(days, dates)
    for name, dates in single_days(found).items():
        is_holiday, days_off = name in found.holidays, found.holidays.get(name + IN_LIEU, days[:0])
        size = _PEAK if name in _PEAKS else 1.0 if is_holiday else _OBSERVANCE
        # A day off in lieu sells as its holiday does, until it has been seen to differ.
        yield Term(f"on {name}", Kind.NAMED_DAY, size), on(days, dates, days_off)
        if len(days_off):
            yield Term(f"in lieu of {name}", Kind.NAMED_DAY), on(days, days_off)
        yield Term(f"before {name}", Kind.NEAR_DAY), on(days, dates - 1)
        if is_holiday:
            yield Term(f"after {name}", Kind.NEAR_DAY), on(days, dates + 1)
            yield Term(f"two days before {name}", Kind.NEAR_DAY, _MINOR), on(days, dates - 2)
            yield Term(f"ahead of {name}", Kind.STRETCH, _MINOR), on(days, dates - 2, dates - 3)


def single_days(found: Occasions) -> dict[str, Dates]:
    """The holidays and observances that are not among a feast's days."""
    of_feasts = set(np.concatenate(list(found.feast_days.values())).tolist())
    return {
        name: np.union1d(dates, found.observances.get(name, dates))  # it may be a holiday in some years only
        for name, dates in (found.observances | found.holidays).items()
        if not of_feasts.issuperset(dates.tolist()) and not name.endswith(IN_LIEU)
    }


def labels(days: Dates, found: Occasions, period: Ints) -> np.ndarray:
    """What to call each period: by its own occasion, or by one that it is near. `period` is that of each day."""
    own = (found.observances, found.feast_days, found.holidays)
    return painted(days, period, (found.seasons, *_beside(found), *own))


def occasions(days: Dates, found: Occasions, period: Ints) -> np.ndarray:
    """What each period has in common with its like in other years, or ""."""
    names = painted(days, period, (found.observances, found.feast_days))
    holidays: dict[int, list[str]] = {}
    for name, dates in found.holidays.items():
        # A shop may close on only the first day of a long holiday.
        starts = np.append(True, np.diff(dates).astype(int) > 1)
        nths = (dates - dates[starts][np.cumsum(starts) - 1]).astype(int) + 1
        for at, nth in zip((dates - days[0]).astype(int).tolist(), nths.tolist(), strict=True):
            if 0 <= at < len(days):
                holidays.setdefault(period[at], []).append(f"day {nth} of {name}" if nth > 1 else name)
    names[list(holidays)] = [JOINED.join(joined) for joined in holidays.values()]
    # Shops shut on Whit Sunday and on bridge days, but on the same eve in another year only if the weekday is the same.
    beside, weekday = painted(days, period, _beside(found)), weekdays(days)
    for at in np.flatnonzero((names == "") & (beside != "")).tolist():
        names[at] = f"{beside[at]}, weekday {weekday[at]}"
    return names


def painted(days: Dates, period: Ints, layers: Iterable[dict[str, Dates]]) -> np.ndarray:
    """Each period's name, or "". Later ones win."""
    names = np.full(period[-1] + 1, "", dtype=object)
    for name, dates in (item for layer in layers for item in layer.items()):
        names[period[positions(days, dates)]] = name
    return names


def _beside(found: Occasions) -> tuple[dict[str, Dates], ...]:
    return (
        {f"the day after {name}": dates + 1 for name, dates in found.holidays.items()},
        {f"the day before {name}": dates - 1 for name, dates in (found.observances | found.holidays).items()},
    )

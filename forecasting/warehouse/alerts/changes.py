"""Which recent change points a manager should hear of.

A change point may come from a promotion that is over, a holiday or the time of year. So each is checked once more,
on ordinary days alone, weekday against weekday, and against the same weeks a year before.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from duckdb import DuckDBPyConnection

from ...arrays import Floats, Ints, Mask
from ..queries import query, run_query
from ..timeframe import Timeframe
from .finding import Finding

_SMALLEST_CHANGE = 0.1
_STANDARD_ERRORS = 3
_SEASONS_SHARE = 0.5


@dataclass(frozen=True)
class _Windows:
    """Lengths in periods."""

    step: int  # for how long a step is news
    turn: int  # likewise a turn, which takes longer to show
    before: int  # the stretch before the change to compare with
    now: int  # the stretch that stands for the present
    fewest: int  # ordinary periods needed on either side
    slack: int  # how much earlier or later a season may have come last year


_WINDOWS = {
    "day": _Windows(step=28, turn=70, before=28, now=14, fewest=5, slack=7),
    "week": _Windows(step=8, turn=20, before=8, now=4, fewest=3, slack=1),
    "month": _Windows(step=4, turn=9, before=6, now=3, fewest=2, slack=0),
}


@dataclass(frozen=True)
class _Contrast:
    before: float
    after: float
    standard_error: float

    def stands_out_from(self, ratio: float, direction: float) -> bool:
        """Whether sales went clearly further in that direction than `ratio` would have taken them."""
        gap = direction * (self.after - ratio * self.before)
        return gap >= max(_SMALLEST_CHANGE * ratio * self.before, _STANDARD_ERRORS * self.standard_error)


@dataclass(frozen=True)
class _Past:
    """The ordinary periods of a series."""

    ages: Ints  # periods back from the as-of date
    sales: Floats
    unit: str

    def contrast(self, age: int, since: int, back: int = 0) -> _Contrast | None:
        """The last `since` periods against those before `age`, both moved `back` periods into the past."""
        windows, ages = _WINDOWS[self.unit], self.ages - back
        phases = ages % 7 if self.unit == "day" else np.zeros_like(ages)
        before, after = (ages > age) & (ages <= age + windows.before), (ages >= 0) & (ages <= since)
        return _contrast(self.sales, phases, before, after, windows.fewest)


def recent_changes(connection: DuckDBPyConnection, timeframe: Timeframe) -> Iterator[Finding]:
    windows = _WINDOWS[timeframe.unit]
    earliest = timeframe.shifted(-windows.turn - windows.before - windows.slack - timeframe.year)
    parameters = {"step_age": windows.step, "turn_age": windows.turn, "earliest": earliest}
    run_query(connection, query("insights/recent_changes"), parameters)
    while row := connection.fetchone():
        store, group, start, kind, direction, age, *columns = row
        own, peers = (
            _Past(np.array(ages, dtype=np.int64), np.array(sales), timeframe.unit)
            for ages, sales in (columns[:2], columns[2:])
        )
        if contrast := _confirmed(kind, direction, age, own, peers, timeframe):
            yield _finding((store, group), start, kind, contrast, timeframe)


def _confirmed(
    kind: str, direction: float, age: int, own: _Past, peers: _Past, timeframe: Timeframe
) -> _Contrast | None:
    windows = _WINDOWS[timeframe.unit]
    present = min(age, windows.now - 1)
    since = age if kind == "level" else present
    change, lately = own.contrast(age, since), own.contrast(age, present)
    if not (change and lately and change.stands_out_from(1, direction)):
        return None
    if direction * (lately.after / lately.before - 1) < _SMALLEST_CHANGE:
        return None
    for back in {timeframe.year - windows.slack, timeframe.year, timeframe.year + windows.slack}:
        last_year = own.contrast(age, since, back) or peers.contrast(age, since, back)
        if last_year and _is_season(change, last_year, direction):
            return None
    return change


def _is_season(change: _Contrast, last_year: _Contrast, direction: float) -> bool:
    """A season is not equally strong each year, so half of the change is enough."""
    share_now, share_then = (direction * (side.after / side.before - 1) for side in (change, last_year))
    stands_out = change.stands_out_from(last_year.after / last_year.before, direction)
    return share_then >= _SEASONS_SHARE * share_now or not stands_out


def _contrast(sales: Floats, phases: Ints, before: Mask, after: Mask, fewest: int) -> _Contrast | None:
    """Mean sales on either side over the weekdays that both have, each weekday counting alike."""
    cells, values = (phases + 7 * after)[before | after], sales[before | after]
    counts, sums, squares = (np.bincount(cells, weights, 14).reshape(2, 7) for weights in (None, values, values**2))
    shared = (counts > 0).all(axis=0)
    counts, sums, squares = counts[:, shared], sums[:, shared], squares[:, shared]
    freedom = counts.sum() - counts.size
    if counts.sum(axis=1).min() < fewest or not freedom:
        return None
    mean_before, mean_after = (sums / counts).mean(axis=1).tolist()
    variance = max((squares - sums**2 / counts).sum(), 0) / freedom
    standard_error = np.sqrt(variance * (1 / counts).sum()) / shared.sum()
    return _Contrast(mean_before, mean_after, standard_error) if mean_before > 0 else None


def _finding(key: tuple[str, str], start: date, kind: str, change: _Contrast, timeframe: Timeframe) -> Finding:
    up, down = ("step_up", "step_down") if kind == "level" else ("rising", "falling")
    at_stake = abs(change.after - change.before) * timeframe.periods
    case = up if change.after > change.before else down
    return Finding(case, *key, start, timeframe.as_of, change.after, change.before, at_stake)

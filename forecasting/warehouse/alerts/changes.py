"""Which recent change points a manager should hear of.

A change point may come from a promotion that is over, a holiday or the time of year. So each is checked once more,
on ordinary days alone, weekday against weekday, and against the same weeks a year before.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from duckdb import DuckDBPyConnection

from ...arrays import Floats, Ints
from ..queries import query, run_query
from ..timeframe import Timeframe
from .finding import Finding

_SMALLEST_CHANGE = 0.1
_STANDARD_ERRORS = 3


@dataclass(frozen=True)
class _Windows:
    """Lengths in periods."""

    step: int  # for how long a step is news
    turn: int  # likewise a turn, which takes longer to show
    before: int  # the stretch before the change to compare with
    now: int  # the stretch that stands for the present
    fewest: int  # ordinary periods needed on either side


_WINDOWS = {
    "day": _Windows(step=28, turn=70, before=28, now=14, fewest=5),
    "week": _Windows(step=8, turn=20, before=8, now=4, fewest=3),
    "month": _Windows(step=4, turn=9, before=6, now=3, fewest=2),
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


def recent_changes(connection: DuckDBPyConnection, timeframe: Timeframe) -> Iterator[Finding]:
    windows = _WINDOWS[timeframe.unit]
    parameters = {
        "steps_since": timeframe.shifted(-windows.step),
        "turns_since": timeframe.shifted(-windows.turn),
        "earliest": timeframe.shifted(-windows.turn - windows.before - timeframe.year),
        "unit": timeframe.unit,
        "as_of": timeframe.as_of,
    }
    run_query(connection, query("insights/recent_changes"), parameters)
    while row := connection.fetchone():
        store, group, start, kind, direction, age, ages, sales = row
        contrast = _confirmed(kind, direction, age, np.array(ages), np.array(sales), timeframe)
        if contrast:
            yield _finding((store, group), start, kind, contrast, timeframe)


def _confirmed(
    kind: str, direction: float, age: int, ages: Ints, sales: Floats, timeframe: Timeframe
) -> _Contrast | None:
    """`ages` count periods back from the as-of date, for ordinary periods only."""
    windows = _WINDOWS[timeframe.unit]
    phases = ages % 7 if timeframe.unit == "day" else np.zeros_like(ages)

    def contrast(since: int, back: int = 0) -> _Contrast | None:
        before = (ages - back > age) & (ages - back <= age + windows.before)
        after = (ages - back >= 0) & (ages - back <= since)
        return _contrast(sales, phases, before, after, windows.fewest)

    present = min(age, windows.now - 1)
    since = age if kind == "level" else present
    change, lately, last_year = contrast(since), contrast(present), contrast(since, back=timeframe.year)
    if not (change and lately and change.stands_out_from(1, direction)):
        return None
    if direction * (lately.after / lately.before - 1) < _SMALLEST_CHANGE:
        return None
    if last_year and not change.stands_out_from(last_year.after / last_year.before, direction):
        return None
    return change


def _contrast(sales: Floats, phases: Ints, before: np.ndarray, after: np.ndarray, fewest: int) -> _Contrast | None:
    """Mean sales on either side over the weekdays that both have, each weekday counting alike."""
    shared = np.intersect1d(phases[before], phases[after])
    sides = [[sales[side & (phases == phase)] for phase in shared] for side in (before, after)]
    cells = [cell for side in sides for cell in side]
    freedom = sum(len(cell) - 1 for cell in cells)
    if min(sum(map(len, side)) for side in sides) < fewest or not freedom:
        return None
    mean_before, mean_after = (float(np.mean([cell.mean() for cell in side])) for side in sides)
    variance = sum(cell.var() * len(cell) for cell in cells) / freedom
    standard_error = np.sqrt(variance * sum(1 / len(cell) for cell in cells)) / len(shared)
    return _Contrast(mean_before, mean_after, standard_error) if mean_before > 0 else None


def _finding(key: tuple[str, str], start: date, kind: str, change: _Contrast, timeframe: Timeframe) -> Finding:
    up, down = ("step_up", "step_down") if kind == "level" else ("rising", "falling")
    at_stake = abs(change.after - change.before) * timeframe.periods
    case = up if change.after > change.before else down
    return Finding(case, *key, start, timeframe.as_of, change.after, change.before, at_stake)

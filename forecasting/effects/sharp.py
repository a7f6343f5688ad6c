"""Sharp patterns that a series repeats and the fixed terms only blur: a payday, a season's edge, an offer's first days.

There are thousands that it could have, too many to fit. So each is tested against what the regression left over,
and only one that stands out, and does so again and again, gets a column.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, starmap

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints
from ..calendars.clocks import DAYS_OF_YEAR, SEASON_CELLS, Clocks
from ..calendars.terms import Part

# In standard errors. Noise alone seldom passes these; lower ones let the weather of two years in.
_STANDS_OUT = 5.0
_RECURS = 3.0  # without the occasion on which it showed most
_STEP_STANDS_OUT = 3.5  # there are few to choose from, and a false one does little harm
_STEP_AGES = (10, 56)  # days; an older one is for `cleaning.shifts`
_EDGE_DAYS = 7  # compared on either side of a season's edge; the yearly waves follow it from there
_APART_DAYS = 14  # weekends that lie closer belong to one season
_MOST_LEADS = 3  # that are weighed against each other; near holidays' clocks show the same thing
_MOST_CELLS = 40  # of a clock


@dataclass(frozen=True)
class Residuals:
    """Over the past, in units of the noise."""

    scores: Floats  # each residual times its weight
    weights: Floats
    memory: float  # in periods: the level takes up what lasts longer


@dataclass(frozen=True)
class Sharp:
    part: Part
    column: Floats  # over the past and the horizon


@dataclass(frozen=True)
class _Lead:
    """A place where the residuals stand out."""

    size: float  # in standard errors
    probe: Floats  # 1 and −1 on the periods that were compared
    part: Part
    columns: Iterable[Floats]  # that might explain it; few leads get so far as to need them


@dataclass(frozen=True)
class Search:
    """Where a series' sharp patterns are looked for."""

    clocks: Sequence[Clocks]
    day_of_year: Ints | None  # None where the history is too short for a season's edges
    length: int  # of the past and the horizon
    period_days: int = 1

    def candidates(self, left: Residuals) -> list[Sharp]:
        """The patterns that might explain what is most striking in the residuals. Mostly there are none."""
        leads = sorted([*self._windows(left), *self._edges(left), *self._steps(left)], key=lambda lead: -lead.size)
        recurring = islice((lead for lead in leads if lead.part == "level" or _recurs(lead, left)), _MOST_LEADS)
        return [Sharp(lead.part, column) for lead in recurring for column in lead.columns]

    def _windows(self, left: Residuals) -> Iterator[_Lead]:
        for clocks in self.clocks:
            best = _best_windows(*clocks.packed, left.scores, left.weights, left.memory)
            for number in np.flatnonzero(best[:, 0] > _STANDS_OUT).tolist():
                (size, start, stop), clock = best[number], clocks[number]
                # Where fixed terms have taken the rest, a run-up shows only at its far end. It may spare the eve.
                from_first = [(first, end) for end in (start, stop) for first in (0, 1) if first < end]
                windows = dict.fromkeys([(start, stop), *(from_first if clock.part == "event" else [])])
                column = partial(clock.window, length=self.length)
                yield _Lead(size, column(start, stop), clock.part, starmap(column, windows))

    def _edges(self, left: Residuals) -> Iterator[_Lead]:
        """An edge's column is a sawtooth, which the waves can level out; two of them make a flat season."""
        if self.day_of_year is None:
            return
        size, day = _best_edge(self.day_of_year, left.scores, left.weights, left.memory)
        if size > _STANDS_OUT:
            since = (self.day_of_year - day) % DAYS_OF_YEAR
            probe = 1.0 * (since < _EDGE_DAYS) - (since >= DAYS_OF_YEAR - _EDGE_DAYS)
            half = self.period_days // 2  # a week sells as the mean of its days, and dates the edge less closely
            days, shifts = np.arange(-half, half + 1)[:, np.newaxis], range(-half, half + 1)
            teeth = ((0.5 - (since + days - shift) % DAYS_OF_YEAR / DAYS_OF_YEAR).mean(axis=0) for shift in shifts)
            yield _Lead(size, probe, "season", teeth)

    def _steps(self, left: Residuals) -> Iterator[_Lead]:
        """A step of the last weeks. It is the level's, but a feast at that time would take a part of it."""
        known, (least, most) = len(left.scores), _STEP_AGES
        if self.period_days > 1 or known < 2 * most:
            return
        sizes = np.abs(left.scores[: -most - 1 : -1].cumsum()[least - 1 :]) / (left.memory / 2) ** 0.5
        if sizes.max() > _STEP_STANDS_OUT:
            age, time = least + int(sizes.argmax()), np.arange(self.length)
            columns = [1.0 * (time >= known - near) for near in range(max(age - _EDGE_DAYS, least), age + _EDGE_DAYS)]
            yield _Lead(sizes.max(), columns[0], "level", columns)


def _recurs(lead: _Lead, left: Residuals) -> bool:
    days = np.flatnonzero(lead.probe[: len(left.scores)])
    occasion = np.cumsum(np.diff(days, prepend=days[0]) > (_APART_DAYS if lead.part == "weekday" else 1))
    scores, weights = (
        np.bincount(occasion, part[days]) for part in (lead.probe[: len(left.scores)] * left.scores, left.weights)
    )
    most = np.argmax(scores / scores.sum())
    rest, rest_weight = 1 - scores[most] / scores.sum(), 1 - weights[most] / weights.sum()
    return bool(rest_weight > 0 and lead.size * rest > _RECURS * math.sqrt(rest_weight))


@kernel
def _best_windows(periods: Ints, cells: Ints, clocks: Floats, scores: Floats, weights: Floats, memory: float) -> Floats:
    """For each clock: how many standard errors its most striking window stands out, and its start and stop."""
    best, entry = np.zeros((len(clocks), 3)), 0
    # The share of a window's variance that the level leaves, by its length: in periods, and in a season's cells.
    lengths = np.outer(np.array([1.0, DAYS_OF_YEAR / SEASON_CELLS]), np.arange(1.0, _MOST_CELLS + 1)) / memory
    unabsorbed = (1 - np.exp(-lengths)) / lengths
    for number in range(len(clocks)):
        count, starts, longest, density = clocks[number]
        score, weight, size = np.zeros(_MOST_CELLS), np.zeros(_MOST_CELLS), int(max(starts, longest))
        for at in range(entry, entry + int(count)):
            if 0 <= periods[at] < len(scores):
                score[cells[at]] += scores[periods[at]]
                weight[cells[at]] += weights[periods[at]]
        entry, whole = entry + int(count), max(weight.sum(), 1e-9)
        for start in range(int(starts)):
            total = mass = 0.0
            for last in range(start, min(start + int(longest), size)):
                total, mass = total + score[last], mass + weight[last]
                variance = mass * unabsorbed[0, last - start]
                if density < 1:  # the level takes little of weekends, but their own terms take the year's mean
                    variance = mass * (1 - density + density * unabsorbed[1, last - start]) * (1 - mass / whole)
                if total * total > best[number, 0] * variance and variance > 1:
                    best[number, 0], best[number, 1], best[number, 2] = total * total / variance, start, last + 1
        best[number, 0] = math.sqrt(best[number, 0])
    return best


@kernel
def _best_edge(day_of_year: Ints, scores: Floats, weights: Floats, memory: float) -> tuple[float, int]:
    """The day of the year on which the residuals jump most, and by how many standard errors."""
    score, weight = np.zeros(DAYS_OF_YEAR), np.zeros(DAYS_OF_YEAR)
    for t in range(len(scores)):
        score[day_of_year[t]] += scores[t]
        weight[day_of_year[t]] += weights[t]
    reached = 1 - math.exp(-_EDGE_DAYS / memory)
    unabsorbed = min(memory * reached * (1 + reached / 2) / _EDGE_DAYS, 1.0)
    best, best_day = 0.0, 0
    for day in range(DAYS_OF_YEAR):
        total = mass = 0.0
        for after in range(day - DAYS_OF_YEAR, day - DAYS_OF_YEAR + _EDGE_DAYS):
            before = (after - _EDGE_DAYS) % DAYS_OF_YEAR
            total, mass = total + score[after] - score[before], mass + weight[after] + weight[before]
        if total * total > best * mass * unabsorbed and mass > 1:
            best, best_day = total * total / (mass * unabsorbed), day
    return math.sqrt(best), best_day

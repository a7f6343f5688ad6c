"""A trend that has kept its pace for long. It is carried much further than a segment's, and a fall right to zero."""

import math

import numpy as np

from ...analysis.compiled import kernel
from ...arrays import Floats, Ints
from ..adjusted import Adjusted
from .segment_trend import DAMPING

# The recent past is cut into stretches. One step, or a season, does not move sales alike from each to the next.
_STRETCHES = 8
_LENGTHS = np.array([1, 2, 4, 8, 13])  # of a stretch, in origin steps; the steadiest counts
_DOUBTED, _BELIEVED = 3.0, 5.5  # the t statistic of the moves; lower takes a wandering level for a trend
_LEAST_SEEN = 0.3  # of a stretch's weight
_EARLIER_MOVE = 0.8  # what a move counts beside the next, in the pace from now on
_LEVEL_STEPS = 2.0  # the longest half-life of the level that the trend starts from


def steady_paths(series: Adjusted) -> tuple[Floats, Floats]:
    """The paths, and for each origin how far to believe its path, from 0 to 1."""
    step, year = series.timescales.origin_step, series.timescales.year
    return _paths(series.values, series.weights, series.origins, step, year, series.horizon, 1 / (1 - DAMPING))


@kernel
def _paths(
    values: Floats, weights: Floats, origins: Ints, step: int, year: float, horizon: int, least_life: float
) -> tuple[Floats, Floats]:
    sold, seen = np.zeros(len(values) + 1), np.zeros(len(values) + 1)
    for at in range(len(values)):
        sold[at + 1], seen[at + 1] = sold[at] + values[at] * weights[at], seen[at] + weights[at]
    paths, beliefs = np.zeros((len(origins), horizon)), np.zeros(len(origins))
    for row, origin in enumerate(origins):
        statistic, pace, by_ratio, length = _steadiest(sold, seen, origin, step)
        if statistic <= _DOUBTED:
            continue
        beliefs[row] = min((statistic - _DOUBTED) / (_BELIEVED - _DOUBTED), 1.0)
        half_life, level, total = min(length / 2, _LEVEL_STEPS * step), 0.0, 1e-12
        for age in range(_STRETCHES * length):
            weight = weights[origin - 1 - age] * 0.5 ** (age / half_life)
            level, total = level + weight * _moved(values[origin - 1 - age], pace * age, by_ratio), total + weight
        # A few months' rise may be a season. One of two years will hardly fade in the third.
        life = max((_STRETCHES * length) ** 2 / year, least_life)
        for ahead in range(horizon):
            change = pace * life * (1 - math.exp(-(ahead + 1) / life))
            paths[row, ahead] = max(_moved(level / total, change, by_ratio), 0.0)
    return paths, beliefs


@kernel
def _steadiest(sold: Floats, seen: Floats, origin: int, step: int) -> tuple[float, float, bool, int]:
    """The t statistic, the change a period, whether that is a logarithm, and the length of a stretch."""
    best, means = (0.0, 0.0, False, 0), np.empty((2, _STRETCHES))
    for steps in _LENGTHS:
        length = min(steps * step, origin // _STRETCHES)
        if length < step:
            break
        for back in range(_STRETCHES):
            stop = origin - back * length
            weight = seen[stop] - seen[stop - length]
            mean = (sold[stop] - sold[stop - length]) / weight if weight > _LEAST_SEEN * length else np.nan
            means[0, back], means[1, back] = mean, math.log(mean + 1e-9)
        for kind in range(2):
            statistic, move = _moves(means[kind])
            if statistic > best[0]:
                best = (statistic, move / length, kind == 1, length)
    return best


@kernel
def _moves(means: Floats) -> tuple[float, float]:
    """Of the moves between stretches, the latest first: the t statistic of their mean, and their fading mean."""
    count = len(means) - 1
    mean, squares, recent, total, weight = (means[0] - means[-1]) / count, 1e-12, 0.0, 0.0, 1.0
    for back in range(count):
        move = means[back] - means[back + 1]
        squares, recent, total = squares + (move - mean) ** 2, recent + weight * move, total + weight
        weight *= _EARLIER_MOVE
    return abs(mean) / math.sqrt(squares / (count - 1) / count), recent / total


@kernel
def _moved(level: float, change: float, by_ratio: bool) -> float:
    """Growth by a ratio goes on as a parabola, which keeps up for a year and cannot run away."""
    if not by_ratio:
        return level + change
    return level * (math.exp(change) if change < 0 else 1 + change + min(change, 1.0) * change / 2)

"""The recent weekday means. The regression gives each weekday one factor for all time, and habits drift."""

import numpy as np

from ...analysis.compiled import kernel
from ...arrays import Floats, Ints
from ..adjusted import Adjusted

_HALF_LIFE_WEEKS = 7.0  # shorter follows a new habit sooner, and is noisier
_PRIOR_WEEKS = 2.0  # what the regression's factor is worth


def weekday_paths(series: Adjusted, level: Floats) -> Floats:
    """The level's paths, times how each weekday has stood to its own week of late."""
    if len(series.values) < 14:
        return level
    return _paths(series.values, series.weights, series.origins, level, 0.5 ** (1 / _HALF_LIFE_WEEKS), _PRIOR_WEEKS)


@kernel
def _paths(values: Floats, weights: Floats, origins: Ints, level: Floats, decay: float, prior_weeks: float) -> Floats:
    """Goes through whole weeks that end at the origins, which lie a week apart."""
    paths, sold, usual, total, count = level.copy(), np.zeros(7), np.zeros(7), 0.0, 0.0
    for start in range(len(values) % 7, len(values), 7):
        week, seen = 0.0, 0.0
        for at in range(start, start + 7):
            week, seen = week + values[at] * weights[at], seen + weights[at]
        week /= max(seen, 1e-9)
        total, count, row = decay * total + week, decay * count + 1, (len(values) - start) // 7 - 1
        prior = prior_weeks * total / count + 1e-9
        for day in range(7):
            sold[day] = decay * sold[day] + values[start + day] * weights[start + day]
            usual[day] = decay * usual[day] + week * weights[start + day]
            if row < len(origins):
                factor = (sold[day] + prior) / (usual[day] + prior)
                for step in range(day, paths.shape[1], 7):
                    paths[row, step] *= factor
    return paths

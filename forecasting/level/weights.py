"""Weights for rival forecasts, from their errors at past origins."""

import math

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints
from .adjusted import Adjusted
from .timescales import PAST_ORIGINS

# A rival with 10% more squared error over a year of origins keeps 1.1 ** -this of its prior weight.
# Sharper weights chase noise: on real sales they do worse than fixed ones.
_SHARPNESS = 6.0
_DECISIVE = 2.0  # but twice the error is no chance, and counts for more than its share
_HALF_LIFE_ORIGINS = 39.0  # shorter follows a change of habit sooner, and is noisier


def weights_by_error(series: Adjusted, paths: Floats, prior: Floats, steps: Floats | None = None) -> Floats:
    """`paths` is rivals by origins by steps ahead, or by one step if they are flat. `steps` says what each counts."""
    steps = np.ones(series.horizon) if steps is None else steps
    return _weights(paths, series.values, series.weights, series.origins, steps, prior)


@kernel
def _weights(paths: Floats, values: Floats, say: Floats, origins: Ints, steps: Floats, prior: Floats) -> Floats:
    rivals, last_step = len(paths), paths.shape[2] - 1
    handicap, loss, total_say = np.zeros(rivals), np.empty(rivals), 1e-12
    for row in range(1, len(origins)):
        origin, origin_say, mean_loss = origins[row], 0.0, 0.0
        loss[:] = 1e-12
        for step in range(min(len(steps), len(values) - origin)):
            counts = say[origin + step] * steps[step]
            origin_say += counts
            for rival in range(rivals):
                loss[rival] += counts * (paths[rival, row, min(step, last_step)] - values[origin + step]) ** 2
        origin_say *= 0.5 ** ((row - 1) / _HALF_LIFE_ORIGINS)
        total_say += origin_say
        for rival in range(rivals):
            mean_loss += loss[rival] / rivals
        # Ratios origin by origin, so that one wild month does not decide.
        for rival in range(rivals):
            handicap[rival] += origin_say * math.log(loss[rival] / mean_loss)
    weights, least = np.empty(rivals), handicap.min()
    sharpness = _SHARPNESS * math.sqrt((len(origins) - 1) / PAST_ORIGINS)
    for rival in range(rivals):
        behind = (handicap[rival] - least) / total_say
        weights[rival] = prior[rival] * math.exp(-sharpness * behind * (1 + _DECISIVE * behind))
    return weights / weights.sum()

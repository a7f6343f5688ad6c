"""Weights for rival forecasts, from their errors at past origins."""

import numpy as np

from ..arrays import Floats
from .adjusted import PAST_ORIGINS, Adjusted

# A rival with 10% more squared error over a year of origins keeps 1.1 ** -this of its prior weight.
# Sharper weights chase noise: on real sales they do worse than fixed ones.
_SHARPNESS = 6.0
_DECISIVE = 2.0  # but twice the error is no chance, and counts for more than its share
_HALF_LIFE_ORIGINS = 39.0


def weights_by_error(series: Adjusted, paths: Floats, prior: Floats, steps: Floats | float = 1.0) -> Floats:
    """`paths` is rivals by origins by steps ahead, and `steps` says how much each step ahead counts."""
    outcomes, say = series.track
    say = say * steps
    misses = paths[:, 1:] - outcomes
    loss = np.vecdot(misses * misses, say) + 1e-12
    origin_say = say.sum(axis=1) * 0.5 ** (np.arange(len(say)) / _HALF_LIFE_ORIGINS)
    # Ratios origin by origin, so that one wild month does not decide.
    handicap = np.log(loss / loss.mean(axis=0)) @ origin_say / max(origin_say.sum(), 1e-12)
    handicap -= handicap.min()
    weights = prior * np.exp(-_SHARPNESS * np.sqrt(len(say) / PAST_ORIGINS) * handicap * (1 + _DECISIVE * handicap))
    return weights / weights.sum()

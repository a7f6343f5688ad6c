"""The present level: a mix of means that forget at different speeds."""

import numpy as np

from ...arrays import Floats
from ..adjusted import Adjusted
from ..weights import weights_by_error

# For each of the timescales' half-lives. Tomorrow is most like the last days, next month like the last months.
_PRIOR_NEAR = np.array([1.0, 1.0, 1.0, 1.0, 0.7, 0.3, 0.1])
_PRIOR_FAR = np.array([0.2, 0.7, 1.0, 1.0, 1.0, 1.0, 0.5])
_NEAR_ORIGIN_STEPS = 3.0  # in which the near mix gives way to the far one


def level_paths(series: Adjusted) -> Floats:
    means = series.fading_means(series.values, np.array(series.timescales.half_lives))
    near = np.exp(np.arange(series.horizon) / (-_NEAR_ORIGIN_STEPS * series.timescales.origin_step))
    shares, flat = np.array([near, 1 - near]), means[:, :, np.newaxis]
    weights = [weights_by_error(series, flat, *mix) for mix in zip((_PRIOR_NEAR, _PRIOR_FAR), shares, strict=True)]
    return (weights @ means).T @ shares

"""Pulling in the periods that stand far from what is usual around them."""

import numpy as np

from ..analysis.local_means import window_mean, window_median
from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats
from .timescales import Timescales

_DEVIATIONS = 3.0  # fewer would cut real peaks; more let one order move the level
_LEAST_SALES = 5  # fewer do not say what is usual
_LEAST_DEVIATION = 0.01  # in a series without noise, not every ripple is an outlier
_NOISE_REACH = 5  # times the reach of the median: the stretch whose own noise counts as much as the whole series'
_ACCIDENTS = 2  # on either side. From the third on, outliers are how the series sells


def tamed(values: Floats, pattern: Floats, timescales: Timescales) -> tuple[Floats, Floats | None]:
    """The values, pulled in to within a few deviations of what is usual around them, and those deviations."""
    sold = values > 0
    days = sold.nonzero()[0]
    if len(days) < _LEAST_SALES:
        return values, None
    # The median keeps to a step, where a mean would make outliers of the days on both sides.
    usual = window_median(values, sold, timescales.reach)
    spread = (usual * pattern) ** (VARIANCE_POWER / 2) / pattern
    sizes = np.abs(values - usual) / spread
    deviation = max(robust_deviation(sizes[days]), _LEAST_DEVIATION)
    nearby = window_mean(np.minimum(sizes, _DEVIATIONS * deviation) ** 2, sold, _NOISE_REACH * timescales.reach)
    noise = np.sqrt((deviation**2 + nearby) / 2) * spread
    margin = _DEVIATIONS * noise
    result = np.minimum(np.maximum(values, usual - margin), usual + margin) * sold
    side = np.sign(values - result)[days[::-1]]
    if side[0] and (running := (side != side[0]).argmax()) >= timescales.lasting:
        result[days[-running] :] = values[days[-running] :]
    return result, noise


def spike_share(raw: Floats, pulled_in: Floats) -> float:
    """What the outliers that keep coming add to the rest."""
    return float(np.sort(raw - pulled_in)[_ACCIDENTS:-_ACCIDENTS].sum() / pulled_in.sum())

"""A first, rough weekday pattern."""

import numpy as np

from ..analysis.local_means import quantile, window_mean
from ..arrays import Floats, Ints, Mask

_REACH = 10  # three whole weeks
_HIGH_DAYS, _LEAST_CAP = 0.97, 3.0  # a day counts for no more than this quantile, or so many times its weeks' mean


def rough_week(sales: Floats, usable: Mask, weekday: Ints) -> Floats:
    """A factor for each weekday; 1 for a weekday never seen."""
    local = np.maximum(window_mean(sales, usable, _REACH), 1e-9 * sales[usable].max())
    ratio = sales / local
    ratio = np.minimum(ratio, max(quantile(ratio[usable], _HIGH_DAYS), _LEAST_CAP))
    return (np.bincount(weekday, ratio * usable, 7) + 1) / (np.bincount(weekday, usable, 7) + 1)

"""A first, rough weekday pattern."""

import numpy as np

from ..analysis.local_means import quantile, window_mean
from ..arrays import Floats, Ints, Mask


def rough_week(sales: Floats, usable: Mask, weekday: Ints) -> Floats:
    """A factor for each weekday; 1 for a weekday never seen."""
    local = np.maximum(window_mean(sales, usable, 10), 1e-9 * sales[usable].max())
    ratio = sales / local
    ratio = np.minimum(ratio, max(quantile(ratio[usable], 0.97), 3))
    total, count = (np.bincount(weekday[usable], part[usable], minlength=7) for part in (ratio, np.ones(len(ratio))))
    return (total + 1) / (count + 1)

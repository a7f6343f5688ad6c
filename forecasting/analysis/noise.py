"""How the noise in sales behaves."""

import numpy as np

from ..arrays import Floats

# Variance grows as this power of expected sales: 1 for pure counts, 2 where noise is a fixed share.
VARIANCE_POWER = 1.5
MEDIAN_TO_DEVIATION = 1.48  # from the median size of normal errors to their standard deviation


def robust_deviation(errors: Floats) -> float:
    """The root mean square, with the wildest errors pulled in."""
    sizes = np.abs(errors)
    high = int(0.9 * len(sizes))
    sizes.partition(high)
    deviation = float(sizes[high]) / 1.645
    if deviation < 1e-9:
        return 0.0
    for _ in range(2):
        capped = np.minimum(sizes, 3.5 * deviation)
        deviation = float(capped @ capped / len(capped)) ** 0.5
    return deviation

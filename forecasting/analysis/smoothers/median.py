"""The median of the points within half a window on either side. It ignores spikes and keeps steps sharp."""

import numpy as np
from scipy.ndimage import median_filter

from ...arrays import Floats
from ...settings.analysis import SmoothingSettings


def smooth(values: Floats, window: int, settings: SmoothingSettings) -> Floats:
    n = len(values)
    half = min(window // 2, n - 1)
    medians = median_filter(values, 2 * half + 1)
    for position in {*range(half), *range(n - half, n)}:
        reach = min(position, n - 1 - position) if settings.ends == "shrink" else half
        medians[position] = np.median(values[max(position - reach, 0) : position + reach + 1])
    return medians

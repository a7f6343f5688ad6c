"""The plain mean of each point and those just before it."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import SmoothingSettings


def smooth(values: Floats, window: int, settings: SmoothingSettings) -> Floats:
    """The first points get the mean of as many as there are."""
    sums = np.concatenate(([0.0], np.cumsum(values)))
    stop = np.arange(1, len(sums))
    start = np.maximum(stop - window, 0)
    return (sums[stop] - sums[start]) / (stop - start)

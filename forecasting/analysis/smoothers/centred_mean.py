"""The plain mean of the points within half a window on either side."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import SmoothingSettings


def smooth(values: Floats, window: int, settings: SmoothingSettings) -> Floats:
    """Near an end the window shrinks on both sides alike, or with `ends = "truncate"` on that side only."""
    position = np.arange(len(values))
    before = np.minimum(position, window // 2)
    after = before[::-1]
    if settings.ends == "shrink":
        before = after = np.minimum(before, after)
    sums = np.concatenate(([0.0], np.cumsum(values)))
    means = (sums[position + after + 1] - sums[position - before]) / (before + after + 1)
    return np.where(before + after == 0, values, means)

"""Weighted means over moving windows, for series with days left out."""

import numpy as np

from ..arrays import Floats, Ints, Mask


def window_mean(values: Floats, weights: Floats | Mask, reach: int) -> Floats:
    """The weighted mean within `reach` points of each point, bridged in a straight line where that has no weight."""
    at = np.arange(len(values))
    first, stop = np.maximum(at - reach, 0), np.minimum(at + reach + 1, len(values))
    total, weight = (np.concatenate([[0.0], np.cumsum(part)]) for part in (values * weights, weights))
    weight = weight[stop] - weight[first]
    known = weight > 1e-9
    if not known.any():
        return np.zeros(len(values))
    return np.interp(at, at[known], (total[stop] - total[first])[known] / weight[known])


def window_median(values: Floats, usable: Mask, reach: int) -> Floats:
    """The median of the 2 * `reach` + 1 nearest usable points."""
    kept = values[usable]
    width = min(2 * reach + 1, len(kept))
    medians = np.sort(np.lib.stride_tricks.sliding_window_view(kept, width), axis=1)[:, width // 2]
    return medians[np.clip(np.cumsum(usable) - 1 - reach, 0, len(medians) - 1)]


def fading_sums(values: Floats, half_lives: Floats) -> Floats:
    """For each half-life, the running sum along the last axis in which older points fade."""
    sums = np.repeat(values[np.newaxis].astype(float), len(half_lives), axis=0)
    decay = (0.5 ** (1 / half_lives)).reshape(-1, *[1] * values.ndim)
    # Doubling the reach each round does the recursion in log n array steps.
    reach = 1
    while reach < values.shape[-1]:
        sums[..., reach:] += decay**reach * sums[..., :-reach]
        reach *= 2
    return sums


def runs(mask: Mask) -> Ints:
    """The start and stop of each unbroken run of True, one run a row."""
    return np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]]))).reshape(-1, 2)

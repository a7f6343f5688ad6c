"""Weighted means over moving windows, for series with days left out."""

import numpy as np
from scipy.ndimage import median_filter

from ..arrays import Floats, Ints, Mask
from .compiled import kernel


def window_mean(values: Floats, weights: Floats | Mask, reach: int) -> Floats:
    """The weighted mean within `reach` points of each point, bridged in a straight line where that has no weight."""
    width = 2 * reach + 1
    sums = np.zeros((2, len(values) + width))
    sums[:, reach + 1 : reach + 1 + len(values)] = values * weights, weights
    sums.cumsum(axis=1, out=sums)
    total, weight = sums[:, width:] - sums[:, :-width]
    known = np.flatnonzero(weight > 1e-9)
    if len(known) == len(values):
        return total / weight
    if not len(known):
        return np.zeros(len(values))
    return np.interp(np.arange(len(values)), known, total[known] / weight[known])


def window_median(values: Floats, usable: Mask, reach: int) -> Floats:
    """The median of the 2 * `reach` + 1 nearest usable points."""
    kept = values[usable]
    if len(kept) <= 2 * reach + 1:
        return np.full(len(values), np.sort(kept)[len(kept) // 2])
    return median_filter(kept, 2 * reach + 1)[reach : len(kept) - reach].take(usable.cumsum() - 1 - reach, mode="clip")


def fading_sums(values: Floats, half_lives: Floats) -> Floats:
    """For each half-life, the running sum along the last axis in which older points fade."""
    rows = np.array(values, dtype=float).reshape(-1, values.shape[-1])
    sums = np.empty((len(half_lives), *rows.shape))
    _fade(rows, 0.5 ** (1 / half_lives), sums)
    return sums.reshape(-1, *values.shape)


@kernel
def _fade(rows: Floats, decays: Floats, sums: Floats) -> None:
    for d in range(len(decays)):
        for row in range(len(rows)):
            total = 0.0
            for t in range(rows.shape[1]):
                total = decays[d] * total + rows[row, t]
                sums[d, row, t] = total


def quantile(values: Floats, level: float) -> float:
    """As NumPy's, which on a short array spends ten times as long on its options."""
    position = level * (len(values) - 1)
    around = np.sort(values)[int(position) : int(position) + 2]
    return float(around[0] + position % 1 * (around[-1] - around[0]))


def runs(mask: Mask) -> Ints:
    """The start and stop of each unbroken run of True, one run a row."""
    padded = np.zeros(len(mask) + 2, dtype=bool)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)

"""Weighted means over moving windows, for series with days left out."""

import numpy as np

from ..arrays import Floats, Ints, Mask
from .compiled import kernel


def window_mean(values: Floats, weights: Floats | Mask, reach: int) -> Floats:
    """The weighted mean within `reach` points of each point, bridged in a straight line where that has no weight."""
    means = _window_means(values.astype(float), weights.astype(float), reach)
    unknown = np.isnan(means)
    if unknown.all():
        return np.zeros(len(values))
    if unknown.any():
        means[unknown] = np.interp(np.flatnonzero(unknown), np.flatnonzero(~unknown), means[~unknown])
    return means


@kernel
def _window_means(values: Floats, weights: Floats, reach: int) -> Floats:
    n = len(values)
    totals, masses, means = np.zeros(n + 1), np.zeros(n + 1), np.empty(n)
    for t in range(n):
        totals[t + 1], masses[t + 1] = totals[t] + values[t] * weights[t], masses[t] + weights[t]
    for t in range(n):
        start, stop = max(t - reach, 0), min(t + reach + 1, n)
        mass = masses[stop] - masses[start]
        means[t] = (totals[stop] - totals[start]) / mass if mass > 1e-9 else np.nan
    return means


def window_median(values: Floats, usable: Mask, reach: int) -> Floats:
    """The median of the 2 * `reach` + 1 nearest usable points."""
    return sliding_medians(values[usable], 2 * reach + 1).take(usable.cumsum() - 1 - reach, mode="clip")


def sliding_medians(values: Floats, width: int) -> Floats:
    """The upper median of each run of `width` values, or of them all if they are fewer."""
    if not len(values):
        raise ValueError("a median needs a value")
    return _running_medians(values.astype(float), np.sort(values[:width]).astype(float))


@kernel
def _running_medians(values: Floats, window: Floats) -> Floats:
    """`window` holds the first values in order, and is kept in order as it slides."""
    width = len(window)
    medians = np.empty(len(values) - width + 1)
    medians[0] = window[width // 2]
    rest = np.empty(width + 1)  # the window less the value that leaves, between two infinite guards
    rest[0], rest[width] = -np.inf, np.inf
    kept, above = rest[1:], window[1:]
    # Rewriting the whole window needs no branches, and takes half the time of moving only what must move.
    for t in range(width, len(values)):
        leaving, entering = values[t - width], values[t]
        for i in range(width - 1):
            low, high = window[i], above[i]
            kept[i] = low if low < leaving else high
        for i in range(width):
            low, high = rest[i], kept[i]
            capped = high if high < entering else entering
            window[i] = low if low > capped else capped
        medians[t - width + 1] = window[width // 2]
    return medians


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

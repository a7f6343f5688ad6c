"""Sums and extremes of short arrays in one pass. NumPy would spend longer on its calls than on the numbers."""

import numpy as np

from ..arrays import Floats, Ints
from .compiled import kernel, summing_kernel


@summing_kernel
def mean_and_squares(values: Floats) -> tuple[float, float]:
    """The mean, and the sum of squares about it."""
    mean = squares = 0.0
    for t in range(len(values)):
        mean += values[t]
    mean /= len(values)
    for t in range(len(values)):
        squares += (values[t] - mean) ** 2
    return mean, squares


@summing_kernel
def all_finite(values: Floats) -> bool:
    total = 0.0
    for t in range(len(values)):
        total += values[t] * 0  # NaN for what is not finite
    return total == 0


def season_means(season: Ints, values: Floats | Ints, period: int) -> Floats:
    """0 for a season that has no values. Seasons count from 0 to below `period`."""
    return _season_means(season, np.ascontiguousarray(values, float), period)


@kernel
def _season_means(season: Ints, values: Floats, period: int) -> Floats:
    totals, counts = np.zeros(period), np.zeros(period)
    for t in range(len(season)):
        totals[season[t]] += values[t]
        counts[season[t]] += 1
    for s in range(period):
        totals[s] /= max(counts[s], 1)
    return totals


@summing_kernel
def lagged_products(values: Floats, lags: int) -> Floats:
    """Of the values about their mean, at lags 0 to `lags`."""
    centred, products = values - mean_and_squares(values)[0], np.zeros(lags + 1)
    for lag in range(min(lags + 1, len(values))):
        later, total = centred[lag:], 0.0
        for t in range(len(later)):
            total += later[t] * centred[t]
        products[lag] = total
    return products


@kernel
def places_in_cycle(time: Ints, period: int) -> Ints:
    """`time % period` of rising times, without a division for each."""
    places, start = np.empty(len(time), np.int64), 0
    for t in range(len(time)):
        if not 0 <= time[t] - start < period:
            start = start + period if 0 <= time[t] - start < 2 * period else time[t] - time[t] % period
        places[t] = time[t] - start
    return places

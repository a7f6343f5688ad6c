"""Preparing a series for the piecewise detector: its levels, and how far each can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask
from ..local_means import sliding_medians
from ..seasons.adjustment import Pattern, running_mean
from ..sums import places_in_cycle, season_means
from .kernels import running_sums

_SPIKE = 2.5  # deviations from the running median beyond which a point loses weight
_NOISE_WINDOW = 57
_CHANCE_SPREAD = 0.25  # a local variance within this of the overall one, in logarithms, may well be the same
_LEAST_VARIANCE = 0.1  # as a share of the overall one: a stretch of zeros is not infinitely sure
_PRIOR_CYCLES = 8
_ORDINARY, _LARGE = 0.9, 1.5  # a size is large at so many times this quantile of the sizes


@dataclass(frozen=True)
class Evidence:
    time: Floats
    levels: Floats
    weights: Floats  # about 1/variance

    def without(self, dropped: Mask) -> "Evidence":
        return Evidence(self.time[~dropped], self.levels[~dropped], self.weights[~dropped])

    @cached_property
    def sums(self) -> Floats:
        """The running sums that the kernels read."""
        return running_sums(self.time, self.levels, self.weights)


def weigh(time: Ints, levels: Floats, pattern: Pattern, distance: int) -> Evidence:
    """Less weight for a noisy weekday, a noisy stretch, and a spike or burst shorter than `distance`."""
    deviations = levels - _running_median(levels, 2 * distance + 1)
    variance = _season_variance(places_in_cycle(time, len(pattern.factors)), deviations, pattern)
    variance = variance * _local_variance(np.abs(np.diff(levels)) / np.sqrt(variance[1:] + variance[:-1]))
    weights = 1 / np.maximum(variance, (deviations / _SPIKE) ** 2)
    return Evidence(time.astype(np.float64), levels, np.maximum(weights, 1e-12 / variance))


def _season_variance(season: Ints, deviations: Floats, pattern: Pattern) -> Floats:
    """Each point's variance against that of other seasons, shrunk to what counts of that size would have."""
    expected = 1 / pattern.factors[season]
    sizes = np.abs(deviations) / np.sqrt(expected)
    squares = np.minimum(sizes, _large(sizes)) ** 2
    if not squares.any():
        return expected
    period, cycles = len(pattern.factors), len(season) / len(pattern.factors)
    seen = season_means(season, squares, period)[season] / squares.mean()
    return expected * (cycles * seen + _PRIOR_CYCLES) / (cycles + _PRIOR_CYCLES)


def _local_variance(moves: Floats) -> Floats:
    """From the moves between neighbours, which a change of level or slope hardly touches."""
    limit = np.maximum(_large(moves), 4 * _running_median(moves, _NOISE_WINDOW))
    squares = np.minimum(moves, limit) ** 2
    overall = squares.mean()
    local = running_mean(np.append(squares[0], squares), _NOISE_WINDOW)
    excess = np.log(np.maximum(local / overall, _LEAST_VARIANCE))
    return overall * np.exp(excess - np.clip(excess, -_CHANCE_SPREAD, _CHANCE_SPREAD))


def _large(sizes: Floats) -> float:
    """A size that ordinary noise seldom passes. Zeros are left out, or every sale of a slow seller would pass it."""
    above_zero = sizes[sizes > 1e-9 * sizes.max()]
    if not len(above_zero):
        return 0.0
    above_zero.partition(rank := int(_ORDINARY * (len(above_zero) - 1)))
    return _LARGE * float(above_zero[rank])


def _running_median(values: Floats, window: int) -> Floats:
    window = min(window, len(values) - 1 + len(values) % 2)
    before, after = window // 2, (window - 1) // 2
    return sliding_medians(np.concatenate([values[before:0:-1], values, values[-2 : -2 - after : -1]]), window)

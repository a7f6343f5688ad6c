"""Quantiles of a gamma law with a given mean and deviation: never below zero, and skewed as sales are."""

from functools import cache

import numpy as np
from scipy.special import gammaincinv, ndtr, stdtrit

from ..arrays import Floats
from ..task import LEVELS

_LEAST_DEGREES = 3  # Student's law has no variance below
_MOST_DEGREES = 100  # from here on the tails hardly differ
_LEAST_SHAPE = 1e-3
_VARIATIONS = np.append(0, np.geomspace(0.001, _LEAST_SHAPE**-0.5, 240))  # deviation over mean


def gamma_quantiles(mean: Floats, deviation: Floats, levels: Floats, degrees: float | Floats) -> Floats:
    """Levels by values. `degrees` is how many errors the deviation rests on; few make the tails heavier."""
    score = stdtrit(np.maximum(degrees, _LEAST_DEGREES), levels[:, np.newaxis])
    varies = (mean > 0) & (deviation > 1e-6 * mean)
    shape = np.where(varies, np.maximum((mean / np.where(varies, deviation, 1)) ** 2, _LEAST_SHAPE), 1)
    return np.where(varies, mean * gammaincinv(shape, ndtr(score)) / shape, mean)


def gamma_bounds(mean: Floats, deviation: Floats, degrees: int) -> Floats:
    """The same at the levels of the bounds, read from a table, which takes a tenth of the time."""
    variation = deviation / np.maximum(mean, 1e-100)
    return mean * [np.interp(variation, _VARIATIONS, row) for row in _table(min(degrees, _MOST_DEGREES))]


@cache
def _table(degrees: int) -> Floats:
    return gamma_quantiles(np.ones(len(_VARIATIONS)), _VARIATIONS, LEVELS, degrees)

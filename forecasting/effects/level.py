"""A level that wanders as a random walk under noise: what it absorbs of a series, and what it leaves."""

import math

import numpy as np
from scipy.linalg import lapack

from ..analysis.compiled import kernel
from ..arrays import Floats


def smooth_level(values: Floats, weights: Floats, stiffness: float) -> Floats:
    """Whittaker's smoother with first differences. `stiffness` is the noise's variance over that of one step."""
    if len(values) == 1:
        return values
    diagonal = weights + 2 * stiffness
    diagonal[:: len(values) - 1] -= stiffness  # the two ends
    return lapack.dptsv(diagonal, np.full(len(weights) - 1, -stiffness), weights * values)[2]


def likeliest_stiffness(values: Floats, weights: Floats, candidates: Floats) -> float:
    return float(candidates[deviances(values, weights, candidates).argmin()])


@kernel
def deviances(values: Floats, weights: Floats, stiffnesses: Floats) -> Floats:
    """−2 ln L but for a constant, with the size of the noise estimated. Several cost little more than one."""
    size, count, steps = len(stiffnesses), -1, 1 / stiffnesses
    level, precision, squares, spread, shrinkage = (
        np.zeros(size),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size),
        np.ones(size),
    )
    for t in range(len(weights)):
        value, weight = values[t], weights[t]
        count += weight > 0
        for k in range(size):
            total = precision[k] + weight
            if weight > 0:
                error, gain = value - level[k], weight / total
                level[k] += gain * error
                squares[k] += error * error * precision[k] * gain
                shrinkage[k] *= precision[k] / total if count else 1.0
                if shrinkage[k] < 1e-100:
                    spread[k], shrinkage[k] = spread[k] - math.log(shrinkage[k]), 1.0
            precision[k] = total / (1 + total * steps[k])
    for k in range(size):
        spread[k] += count * math.log(max(squares[k], 1e-12)) - math.log(shrinkage[k])
    return spread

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
    diagonal[[0, -1]] -= stiffness
    return lapack.dptsv(diagonal, np.full(len(weights) - 1, -stiffness), weights * values)[2]


def likeliest_stiffness(values: Floats, weights: Floats, candidates: Floats) -> float:
    return min(candidates.tolist(), key=lambda stiffness: deviance(values, weights, stiffness))


@kernel
def deviance(values: Floats, weights: Floats, stiffness: float) -> float:
    """−2 ln L but for a constant, with the size of the noise estimated."""
    level = precision = squares = spread = 0.0
    count, shrinkage = 0, 1.0
    for t in range(len(weights)):
        total = precision + weights[t]
        if weights[t] > 0:
            error = values[t] - level
            level += weights[t] / total * error
            if precision > 0:
                count += 1
                squares += error * error * precision * weights[t] / total
                shrinkage *= precision / total
                if shrinkage < 1e-100:
                    spread, shrinkage = spread - math.log(shrinkage), 1.0
        precision = total / (1 + total / stiffness)
    return count * math.log(max(squares, 1e-12)) + spread - math.log(shrinkage)

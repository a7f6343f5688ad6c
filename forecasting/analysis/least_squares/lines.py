"""The straight line of least squares."""

import numpy as np

from ...arrays import Floats
from ..compiled import summing_kernel


def fit_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Intercept and slope; the slope is 0 where x does not vary."""
    return _line(np.ascontiguousarray(x, float), np.ascontiguousarray(y, float))


@summing_kernel
def _line(x: Floats, y: Floats) -> tuple[float, float]:
    x_mean = y_mean = spread = product = 0.0
    for t in range(len(x)):
        x_mean, y_mean = x_mean + x[t], y_mean + y[t]
    x_mean, y_mean = x_mean / len(x), y_mean / len(x)
    for t in range(len(x)):
        spread += (x[t] - x_mean) ** 2
        product += (x[t] - x_mean) * (y[t] - y_mean)
    slope = product / spread if spread > 0 else 0.0
    return y_mean - slope * x_mean, slope

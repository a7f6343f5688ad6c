"""y = a·exp(bx) + c: an exponential that levels off at, or grows away from, c."""

import math

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..checks import varying
from ..compiled import summing_kernel
from ..sums import mean_and_squares
from .base import Curve

_COARSE = np.linspace(-3.0, 2.0, 6)  # log10 of the gap between c and the least value, in ranges of y
_FINER = np.linspace(-1.0, 1.0, 9)
_WORTH_REFINING = 0.5  # the R² under which noise, not the choice of c, decides the fit


def fit(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    """Regress ln(y − c) on x, with the c below all of y that leaves the least error on the original scale."""
    varying(y, "The curve")
    least, spread = y.min(), y.max() - y.min()
    scaled = (y - least) / spread
    exponent, log_a, b, error = _best_gap(x, scaled, _COARSE)
    if error < (1 - _WORTH_REFINING) * mean_and_squares(scaled)[1]:
        for reach in 0.25 ** np.arange(6):
            exponent, log_a, b, error = _best_gap(x, scaled, exponent + reach * _FINER)
    coefficients = {"a": float(spread * np.exp(log_a)), "b": b, "c": float(least - spread * 10**exponent)}
    return Curve("{a}·exp({b}·x) + {c}", coefficients, lambda x, a, b, c: a * np.exp(b * x) + c)


def _best_gap(x: Floats, scaled: Floats, exponents: Floats) -> tuple[float, float, float, float]:
    """Of the gaps 10**exponents, the best: its exponent, ln a, b and sum of squares."""
    shifted = scaled + 10 ** exponents[:, None]
    best, level, slope, error = _best_line(np.ascontiguousarray(x, float), shifted, np.log(shifted))
    return float(exponents[best]), level, slope, error


@summing_kernel
def _best_line(x: Floats, shifted: Floats, logs: Floats) -> tuple[int, float, float, float]:
    """A line through each row of `logs`, judged by its exponential against that row of `shifted`."""
    centred, found = x - x.mean(), (0, 0.0, 0.0, np.inf)
    for row in range(len(logs)):
        level = product = spread = error = 0.0
        for t in range(len(x)):
            level, product, spread = level + logs[row, t], product + logs[row, t] * centred[t], spread + centred[t] ** 2
        level, slope = level / len(x), product / spread
        value, growth = 0.0, math.exp(slope)
        for t in range(len(x)):  # a step of 1 needs no exponential of its own
            value = value * growth if t and x[t] - x[t - 1] == 1 else math.exp(level + slope * centred[t])
            error += (value - shifted[row, t]) ** 2
        if error < found[3]:
            found = row, level + slope * (centred[0] - x[0]), slope, error
    return found

"""The families that a substitution turns into a straight line."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..checks import positive
from ..least_squares.lines import fit_line
from .base import Curve

_FADED = 300  # exp(−x) counts for nothing long before this, and sums of still smaller numbers are very slow


def linear(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(x, y)
    return Curve("{a} + {b}·x", {"a": a, "b": b}, lambda x, a, b: a + b * x)


def hyperbolic_1(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(1 / x, y)
    return Curve("{a} + {b}/x", {"a": a, "b": b}, lambda x, a, b: a + b / x)


def hyperbolic_2(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(x, 1 / positive(y))
    return Curve("1/({a} + {b}·x)", {"a": a, "b": b}, lambda x, a, b: 1 / (a + b * x), _root)


def hyperbolic_3(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(x, x / positive(y))
    return Curve("x/({a} + {b}·x)", {"a": a, "b": b}, lambda x, a, b: x / (a + b * x), _root)


def logarithmic(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(np.log(x), y)
    return Curve("{a} + {b}·ln(x)", {"a": a, "b": b}, lambda x, a, b: a + b * np.log(x))


def exponential(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    log_a, b = fit_line(x, np.log(positive(y)))
    return Curve("{a}·exp({b}·x)", {"a": float(np.exp(log_a)), "b": b}, lambda x, a, b: a * np.exp(b * x))


def power(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    log_a, b = fit_line(np.log(x), np.log(positive(y)))
    return Curve("{a}·x^{b}", {"a": float(np.exp(log_a)), "b": b}, lambda x, a, b: a * x**b)


def combined(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    a, b = fit_line(_decay(x), 1 / positive(y))
    return Curve("1/({a} + {b}·exp(-x))", {"a": a, "b": b}, lambda x, a, b: 1 / (a + b * _decay(x)), _root_of_decay)


def _decay(x: Floats) -> Floats:
    return np.exp(-np.minimum(x, _FADED))


def _root(a: float, b: float) -> float | None:
    return -a / b if b else None


def _root_of_decay(a: float, b: float) -> float | None:
    return float(np.log(abs(b)) - np.log(abs(a))) if a * b < 0 else None

"""y = c/(1 + b·exp(−ax)): an S that turns at half of c."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..checks import positive
from ..least_squares.lines import fit_line
from .asymptote import fit_with_asymptote
from .base import Curve


def fit(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    def towards(c: float) -> Curve:
        return with_growth_rate(x, y, -fit_line(x, np.log(c / y - 1))[1], c)

    start = by_fisher(x, positive(y))
    return fit_with_asymptote(x, y, settings.asymptote, towards, [start] if start else [])


def by_fisher(x: Floats, y: Floats) -> Curve | None:
    """The rate of growth falls in a line, from a at y = 0 to nothing at y = c. Noise can put that c among the data."""
    a, slope = fit_line(y[1:-1], growth_rates(x, y))
    return with_growth_rate(x, y, a, -a / slope) if slope and -a / slope > y.max() else None


def growth_rates(x: Floats, y: Floats) -> Floats:
    """At every point but the first and last."""
    return np.log(y[2:] / y[:-2]) / (x[2:] - x[:-2])


def with_growth_rate(x: Floats, y: Floats, a: float, c: float) -> Curve:
    b = float(np.exp(np.mean(np.log(c / y - 1) + a * x)))
    return Curve(
        "{c}/(1 + {b}·exp(-{a}·x))",
        {"a": a, "b": b, "c": c},
        lambda x, a, b, c: c / (1 + b * np.exp(-a * x)),
        lambda a, b, c: float(np.log(-b) / a) if b < 0 and a else None,
    )

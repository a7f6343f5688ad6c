"""y = c·a^(b^x): an S that turns early, at 37% of c."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..checks import positive
from ..least_squares.lines import fit_line
from .asymptote import fit_with_asymptote
from .base import Curve


def fit(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    positive(y)

    def towards(c: float) -> Curve:
        depth, b = np.exp(fit_line(x, np.log(-np.log(y / c)))).tolist()
        coefficients = {"a": float(np.exp(-depth)), "b": b, "c": c}
        return Curve("{c}·{a}^({b}^x)", coefficients, lambda x, a, b, c: c * np.exp(np.log(a) * b**x))

    return fit_with_asymptote(x, y, settings.asymptote, towards)

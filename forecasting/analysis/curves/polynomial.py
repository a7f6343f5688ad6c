"""y = b0 + b1·x + b2·x² + …, up to `trends.degree`."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyval

from ...arrays import Floats
from ...errors import CannotFitError
from ...settings.analysis import TrendSettings
from .base import Curve


def fit(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    degree = settings.degree
    if len(y) < degree + 2:
        raise CannotFitError(f"A polynomial of degree {degree} needs at least {degree + 2} points, and has {len(y)}.")
    found = Polynomial.fit(x, y, degree).convert().coef
    coefficients = {
        f"b{power}": value for power, value in enumerate(np.pad(found, (0, degree + 1 - len(found))).tolist())
    }
    template = " + ".join(["{b0}", "{b1}·x", *(f"{{b{power}}}·x^{power}" for power in range(2, degree + 1))])
    return Curve(template, coefficients, lambda x, *b: polyval(x, b))

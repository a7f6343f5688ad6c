"""y = c − a·b^x: growth that slows as it nears c."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..least_squares.lines import fit_line
from .asymptote import fit_with_asymptote
from .base import Curve


def fit(x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    def towards(c: float, side: float = 1.0) -> Curve:
        a, b = np.exp(fit_line(x, np.log(side * (c - y)))).tolist()
        return Curve("{c} - {a}·{b}^x", {"a": side * a, "b": b, "c": c}, lambda x, a, b, c: c - a * b**x)

    # The same curve falls to a floor when a is negative.
    if settings.asymptote is not None and settings.asymptote < y.min():
        return replace(towards(settings.asymptote, -1.0), given=1)
    floors = [towards(float(y.min() - gap * np.ptp(y)), -1.0) for gap in (0.03, 0.3)]
    return fit_with_asymptote(x, y, settings.asymptote, towards, floors)

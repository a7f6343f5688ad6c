"""y = a·exp(bx) + c: an exponential that levels off at, or grows away from, c."""

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings
from ..checks import varying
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
    if error < (1 - _WORTH_REFINING) * scaled.var() * len(y):
        for reach in 0.25 ** np.arange(6):
            exponent, log_a, b, error = _best_gap(x, scaled, exponent + reach * _FINER)
    coefficients = {"a": float(spread * np.exp(log_a)), "b": b, "c": float(least - spread * 10**exponent)}
    return Curve("{a}·exp({b}·x) + {c}", coefficients, lambda x, a, b, c: a * np.exp(b * x) + c)


def _best_gap(x: Floats, scaled: Floats, exponents: Floats) -> tuple[float, float, float, float]:
    """Of the gaps 10**exponents, the best: its exponent, ln a, b and sum of squares."""
    shifted = scaled + 10 ** exponents[:, None]
    logs = np.log(shifted)
    middle = x.sum() / len(x)
    centred = x - middle
    levels, slopes = logs.sum(axis=1) / len(x), logs @ centred / (centred @ centred)
    errors = ((np.exp(levels[:, None] + slopes[:, None] * centred) - shifted) ** 2).sum(axis=1)
    best = errors.argmin()
    return float(exponents[best]), float(levels[best] - slopes[best] * middle), float(slopes[best]), float(errors[best])

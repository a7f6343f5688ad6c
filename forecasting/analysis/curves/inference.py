"""One trend curve with its tests and intervals."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import CannotFitError, InputError
from ...settings.analysis import TrendSettings
from ..checks import as_floats, as_series
from ..least_squares.ar1 import whitened
from ..least_squares.regression import Regression, least_squares
from . import Curve, fit_family
from .selection import MIN_POINTS


@dataclass(frozen=True)
class CurveFit:
    """Exact for a curve that is linear in its coefficients. Any other is taken as linear near its estimate."""

    curve: Curve
    regression: Regression

    @classmethod
    def of(cls, curve: Curve, x: Floats, y: Floats) -> "CurveFit":
        fitted, derivatives = curve(x), curve.derivatives(x)
        if not np.isfinite(fitted).all():
            raise CannotFitError("The curve is not finite at every point.")
        linear = least_squares(y - fitted, dict(zip(curve.free, derivatives.T, strict=True)), curve.rho)
        # A substitution does not minimise the errors on the original scale, and the curve answers for its own.
        sigma = float(np.sqrt(np.sum(whitened(y - fitted, curve.rho) ** 2) / linear.freedom))
        regression = replace(
            linear,
            coefficients=np.array([curve.coefficients[name] for name in curve.free]),
            covariance=linear.covariance * ((sigma / linear.sigma) ** 2 if linear.sigma else 1.0),
            fitted=fitted,
            residuals=y - fitted,
            sigma=sigma,
        )
        return cls(curve, regression)

    def confidence_interval(self, x: ArrayLike, confidence: float = 0.95) -> Floats:
        """The lower and upper bounds of the curve itself, as two rows."""
        return self._interval(x, confidence, 0)

    def prediction_interval(self, x: ArrayLike, confidence: float = 0.95) -> Floats:
        """Likewise, of a single value."""
        return self._interval(x, confidence, 1)

    def _interval(self, x: ArrayLike, confidence: float, which: int) -> Floats:
        if not 0 < confidence < 1:
            raise InputError(f"The confidence must lie between 0 and 1, such as 0.95, not {confidence}.")
        at = as_floats(np.atleast_1d(x), "An interval")
        half_width = self.regression.half_widths(self.curve.derivatives(at), confidence)[which]
        return self.curve(at) + np.outer([-1, 1], half_width)


def fit_curve(
    values: ArrayLike, family: str = "linear", settings: TrendSettings | None = None, x: ArrayLike | None = None
) -> CurveFit:
    """By default x = 1, 2, …"""
    y = as_series(values, "A trend curve", MIN_POINTS)
    at = np.arange(1.0, len(y) + 1) if x is None else as_series(x, "A trend curve's x")
    if len(at) != len(y) or at[0] <= 0 or (np.diff(at) <= 0).any():
        raise InputError(f"A trend curve needs one x for each of the {len(y)} values, above zero and rising.")
    with np.errstate(all="ignore"):
        return CurveFit.of(fit_family(family, at, y, settings or TrendSettings()), at, y)

"""Least squares on the original scale, for any curve, starting from its substitution."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from ...arrays import Floats
from ...errors import CannotFitError
from ..least_squares.ar1 import lag_correlation, whitened
from .base import Curve

_EVALUATIONS = 100  # a curve that needs more is heading for a straight line or a step


def refit(curve: Curve, x: Floats, y: Floats, ar1: bool = False) -> Curve:
    """With `ar1`, once more by generalised least squares, for errors as correlated as the residuals are."""
    plain = _minimised(curve, x, y, 0.0)
    return _minimised(plain, x, y, lag_correlation(y - plain(x))) if ar1 else plain


def _minimised(curve: Curve, x: Floats, y: Floats, rho: float) -> Curve:
    unit, start = float(np.abs(y).max()) or 1.0, np.array([curve.coefficients[name] for name in curve.free])
    sizes = np.where(start == 0, 1.0, np.abs(start))  # so that the unit of measure changes no step

    def at(point: Floats) -> Curve:
        moved = dict(zip(curve.free, (point * sizes).tolist(), strict=True))
        return replace(curve, coefficients=curve.coefficients | moved, rho=rho)

    def misses(point: Floats) -> Floats:
        return whitened(at(point)(x) - y, rho) / unit

    def slopes(point: Floats) -> Floats:
        return whitened(at(point).derivatives(x), rho) * sizes / unit

    try:
        result = least_squares(misses, start / sizes, slopes, x_scale="jac", gtol=1e-12, max_nfev=_EVALUATIONS)
    except (ValueError, np.linalg.LinAlgError):
        raise CannotFitError("Nonlinear least squares found no finite curve of this family.") from None
    return at(result.x)

"""Are a regression's residuals noise?

They run on every series each night, so they are written out here; the tests compare them with statsmodels and SciPy.
`design` holds the columns that were fitted, and is a constant by default.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, fdtrc, ndtr, stdtr

from ...arrays import Floats
from ...errors import CannotFitError, InputError
from ..checks import as_series, varying
from ..sums import mean_and_squares
from .diagnosis import Diagnosis


def zero_mean(residuals: ArrayLike) -> Diagnosis:
    """Student's test. Least squares with a constant always passes it."""
    series = varying(as_series(residuals, "The test of a zero mean", 3), "The test of a zero mean")
    mean, squares = mean_and_squares(series)
    t = mean / math.sqrt(squares / (len(series) - 1) / len(series))
    return Diagnosis.from_p_value(
        "zero_mean",
        t,
        2 * stdtr(len(series) - 1, -abs(t)),
        found=f"The model runs too {'low' if t > 0 else 'high'} on average.",
        clear="The residuals average about zero.",
    )


def turning_points(residuals: ArrayLike) -> Diagnosis:
    """Whether there are as many peaks and troughs as noise has. Equal neighbours count as one point."""
    steps = np.diff(varying(as_series(residuals, "The turning-point test", 8), "The turning-point test"))
    rising = steps[steps != 0] > 0
    n, count = len(rising) + 1, int(np.count_nonzero(rising[1:] != rising[:-1]))
    usual, deviation = 2 * (n - 2) / 3, math.sqrt((16 * n - 29) / 90)
    low, high = max(math.floor(usual - 1.96 * deviation) + 1, 0), math.ceil(usual + 1.96 * deviation) - 1
    seen = f"{count} turning points, where noise has {low} to {high}"
    return Diagnosis.from_p_value(
        "turning_points",
        count,
        2 * ndtr(-abs(count - usual) / deviation),
        found=f"The residuals {'move in waves' if count < usual else 'zigzag'}: {seen}.",
        clear=f"The residuals turn as noise does: {seen}.",
    )


def durbin_watson(residuals: ArrayLike, design: ArrayLike | None = None) -> Diagnosis:
    """The p-value is from the beta law with the statistic's exact mean and variance, so no case is left open."""
    series, basis = _with_basis(residuals, design, "The Durbin-Watson test", 4)
    n, freedom, steps = len(series), len(series) - basis.shape[1], np.diff(basis, axis=0)
    moves, turns, products = np.diff(series), np.diff(steps, axis=0), steps.T @ steps
    statistic = float(moves @ moves / (series @ series))
    trace = 2 * (n - 1) - products.trace()
    bends = np.vdot(turns, turns) + steps[0] @ steps[0] + steps[-1] @ steps[-1]
    trace_of_square = 2 * (3 * n - 4) - 2 * bends + np.vdot(products, products)
    mean = trace / freedom
    variance = 2 * (trace_of_square - trace * mean) / (freedom * (freedom + 2))
    size = mean * (4 - mean) / variance - 1
    below = betainc(size * mean / 4, size * (1 - mean / 4), statistic / 4)
    return Diagnosis.from_p_value(
        "durbin_watson",
        statistic,
        2 * min(below, 1 - below),
        found=f"Each residual tends to {'resemble' if below < 0.5 else 'reverse'} the one before it.",
        clear="Neighbouring residuals show no correlation.",
    )


def breusch_godfrey(residuals: ArrayLike, design: ArrayLike | None = None, lags: int | None = None) -> Diagnosis:
    """The F test of whether earlier residuals explain later ones. By default 7 lags, or a tenth of the length."""
    if lags is not None and lags < 1:
        raise InputError(f"The number of lags must be at least 1, not {lags}.")
    series, basis = _with_basis(residuals, design, "The Breusch-Godfrey test", 3 + (lags or 1))
    n, left = len(series), len(series) - basis.shape[1]
    lags = lags or min(7, max(left // 10, 1))
    earlier = np.zeros((lags + 1, n))
    for lag in range(lags + 1):
        earlier[lag, lag:] = series[: n - lag]
    earlier -= earlier @ basis @ basis.T
    products = earlier @ earlier.T
    total, explained = products[0, 0], products[0, 1:] @ np.linalg.lstsq(products[1:, 1:], products[0, 1:])[0]
    ratio = explained / lags / (max(total - explained, 1e-30 * total) / (left - lags))
    within = f"within {lags} lags" if lags > 1 else "at lag 1"
    return Diagnosis.from_p_value(
        "breusch_godfrey",
        ratio,
        fdtrc(lags, left - lags, ratio),
        found=f"Earlier residuals help to predict later ones {within}: the model has missed some pattern.",
        clear=f"Earlier residuals say nothing of later ones {within}.",
    )


def _with_basis(residuals: ArrayLike, design: ArrayLike | None, test: str, spare: int) -> tuple[Floats, Floats]:
    """The residuals, and orthonormal columns that span the design."""
    series = as_series(residuals, test)
    columns = np.ones((len(series), 1)) if design is None else np.asarray(design, dtype=float)
    if columns.ndim != 2 or len(columns) != len(series) or not np.isfinite(columns).all():
        raise InputError(f"{test} needs a design of finite numbers with one row for each of {len(series)} residuals.")
    if len(series) < columns.shape[1] + spare:
        raise CannotFitError(f"{test} needs at least {columns.shape[1] + spare} points, and has {len(series)}.")
    orthonormal = np.abs(columns.T @ columns - np.eye(columns.shape[1])).max() < 1e-12
    return varying(series, test), columns if orthonormal else np.linalg.qr(columns)[0]

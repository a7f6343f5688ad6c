"""Least squares with its tests and intervals, by statsmodels."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr, stdtrit
from statsmodels.regression.linear_model import OLS

from ...arrays import Floats
from ...errors import CannotFitError
from ..checks import is_constant
from ..diagnostics.diagnosis import Diagnosis
from .ar1 import lag_correlation, whitened


@dataclass(frozen=True)
class Regression:
    """The F test takes it that the model holds a constant."""

    names: tuple[str, ...]
    coefficients: Floats
    covariance: Floats  # of the coefficients
    design: Floats  # points by coefficients; for a curve, its derivatives
    fitted: Floats
    residuals: Floats
    sigma: float  # of one error, apart from what it takes over from the last
    rho: float  # the errors' lag-1 correlation; 0 for ordinary least squares

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.names)

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def t_ratios(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.coefficients / self.standard_errors

    @property
    def p_values(self) -> Floats:
        return 2 * stdtr(self.freedom, -np.abs(self.t_ratios))

    @property
    def r2(self) -> float:
        values = self.fitted + self.residuals
        return 0.0 if is_constant(values) else float(1 - np.mean(self.residuals**2) / values.var())

    @property
    def adjusted_r2(self) -> float:
        return 1 - (1 - self.r2) * (len(self.residuals) - 1) / self.freedom

    def f_test(self) -> Diagnosis:
        """Whether the model explains more than a constant would."""
        terms, values = len(self.names) - 1, self.fitted + self.residuals
        if not terms or is_constant(values):
            raise CannotFitError("The F test needs values that vary, and a model with more than a constant.")
        y, ones = whitened(values, self.rho), whitened(np.ones(len(values)), self.rho)
        total = np.sum((y - ones * (ones @ y) / (ones @ ones)) ** 2)
        ratio = max(total / max(self.sigma**2, 1e-30 * total) - self.freedom, 0) / terms
        return Diagnosis.from_p_value(
            "f_ratio",
            ratio,
            fdtrc(terms, self.freedom, ratio),
            found="The model explains more than a constant does.",
            clear="The model explains no more than a constant does.",
        )

    def half_widths(self, rows: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """At these rows of the design: of the confidence interval of the mean, and of the prediction interval."""
        of_mean = np.maximum(np.einsum("ij,jk,ik->i", rows, self.covariance, rows), 0)
        score = stdtrit(self.freedom, (1 + confidence) / 2)
        return score * np.sqrt(of_mean), score * np.sqrt(of_mean + self.sigma**2 / (1 - self.rho**2))

    def errors_ahead(self, rows: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance of the model's errors over the periods that follow the last point."""
        steps = np.arange(1, len(rows) + 1)
        left = self.rho**steps
        rows = rows - np.outer(left, self.design[-1])
        noise = (self.rho ** np.abs(steps[:, None] - steps) - np.outer(left, left)) / (1 - self.rho**2)
        return left * self.residuals[-1], rows @ self.covariance @ rows.T + self.sigma**2 * noise


def regress(y: Floats, columns: Mapping[str, Floats], ar1: bool = False) -> Regression:
    """With `ar1`, generalised least squares for errors as correlated as the ordinary residuals are."""
    plain = least_squares(y, columns, 0.0)
    return least_squares(y, columns, lag_correlation(plain.residuals)) if ar1 else plain


def least_squares(y: Floats, columns: Mapping[str, Floats], rho: float) -> Regression:
    if len(y) <= len(columns):
        raise CannotFitError(
            f"A regression on {len(columns)} terms needs at least {len(columns) + 1} points, and has {len(y)}."
        )
    design = np.column_stack(list(columns.values()))
    units = np.abs(design).max(axis=0)  # powers of time differ by many orders of magnitude
    if not (np.isfinite(units).all() and units.all()) or np.linalg.matrix_rank(design / units) < len(columns):
        raise CannotFitError(f"The data cannot tell these terms apart: {', '.join(columns)}.")
    result = OLS(whitened(y, rho), whitened(design / units, rho)).fit()
    coefficients, covariance = result.params / units, result.cov_params() / np.outer(units, units)
    fitted = design @ coefficients
    return Regression(tuple(columns), coefficients, covariance, design, fitted, y - fitted, result.scale**0.5, rho)

"""A fitted seasonal ARIMA model, and its forecasts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from .box_cox import restored, restored_moments
from .kernels import continue_from, whiten
from .terms import Estimate, edges_of, penalty


@dataclass(frozen=True)
class ArimaFit:
    """φ(B)Φ(Bˢ)(w − constant) = θ(B)Θ(Bˢ)e, where w is the differenced series. Signs are 1 − φB and 1 + θB."""

    values: Floats  # after any Box–Cox transform, as are residuals, sigma2 and psi
    period: int
    differences: int
    seasonal_differences: int
    box_cox: float | None
    estimate: Estimate

    @property
    def order(self) -> tuple[int, int, int]:
        return self.estimate.terms.p, self.differences, self.estimate.terms.q

    @property
    def seasonal_order(self) -> tuple[int, int, int]:
        return self.estimate.terms.seasonal_p, self.seasonal_differences, self.estimate.terms.seasonal_q

    @property
    def name(self) -> str:
        season = "({},{},{})[{}]".format(*self.seasonal_order, self.period) if any(self.seasonal_order) else ""
        constant = (" with drift" if self.start else " with mean") if self.estimate.terms.constant else ""
        return "ARIMA({},{},{})".format(*self.order) + season + constant

    @property
    def start(self) -> int:
        """How many values differencing uses up: the first residual belongs to `values[start]`."""
        return self.differences + self.period * self.seasonal_differences

    @property
    def residuals(self) -> Floats:
        return self.estimate.residuals

    @property
    def sigma2(self) -> float:
        return self.estimate.sigma2

    @property
    def coefficients(self) -> dict[str, float]:
        terms = self.estimate.terms
        return dict(zip(terms.names, (self.estimate.parameters * terms.signs).tolist(), strict=True))

    @property
    def standard_errors(self) -> dict[str, float]:
        return dict(zip(self.estimate.terms.names, self.estimate.standard_errors.tolist(), strict=True))

    @property
    def ar(self) -> Floats:
        return -self._part(0)

    @property
    def ma(self) -> Floats:
        return self._part(1)

    @property
    def seasonal_ar(self) -> Floats:
        return -self._part(2)

    @property
    def seasonal_ma(self) -> Floats:
        return self._part(3)

    @property
    def aic(self) -> float:
        return self._criterion("aic")

    @property
    def aicc(self) -> float:
        return self._criterion("aicc")

    @property
    def bic(self) -> float:
        return self._criterion("bic")

    @cached_property
    def ar_polynomial(self) -> Floats:
        """In rising powers of B, with the differences multiplied in."""
        return np.convolve(self._product(0), self._differencing)

    @cached_property
    def ma_polynomial(self) -> Floats:
        return self._product(1)

    def forecast(self, horizon: int) -> Floats:
        """The expected values, on the original scale."""
        return self._expected(self._centre(horizon))

    def quantiles(self, horizon: int, normal_scores: Floats) -> Floats:
        """One row for each score (1.96 gives the 97.5% bound), on the original scale."""
        return restored(self._centre(horizon) + np.outer(normal_scores, self._deviation(horizon)), self.box_cox)

    def covariance(self, horizon: int) -> Floats:
        """Of the forecast errors on the original scale. Its sum is the variance of the total over the horizon."""
        steps = np.arange(horizon)
        weights = np.tril(self.psi(horizon)[steps[:, None] - steps]) * np.sqrt(self.sigma2)
        if self.box_cox is not None and self.sigma2 > 0:
            deviation = self._deviation(horizon)
            weights *= (restored_moments(self._centre(horizon), deviation, self.box_cox)[1] / deviation)[:, None]
        return weights @ weights.T

    def psi(self, horizon: int) -> Floats:
        """ψ₀ = 1, ψ₁, …: what is left of one error after so many periods."""
        impulse, after = np.array([0.0, 1.0]), np.array([2])
        later = continue_from(impulse, impulse, self.ar_polynomial, self.ma_polynomial, 0.0, after, int(horizon))
        return np.append(1.0, later)[:horizon]

    def forecasts_from(self, origins: Ints, horizon: int) -> Floats:
        """One row for each origin: the forecast with these coefficients from `values[:origin]` alone."""
        origins = np.array(origins, dtype=np.int64)
        if len(origins) and not 1 <= origins.min() <= origins.max() <= len(self.values):
            raise InputError(f"Origins must lie from 1 to {len(self.values)}, the length of the series.")
        centred = self.differenced(self.values) - self._constant
        return self._expected(self._continue(self._whitened(centred), origins, horizon))

    def differenced(self, values: Floats) -> Floats:
        return np.convolve(values, self._differencing, "valid")

    def innovations(self, values: Floats) -> Floats:
        """The errors that the model, but for its constant, would see in other values of the same dates."""
        return self._whitened(self.differenced(values))

    def filtered(self, effects: Floats) -> Floats:
        """π(B) times effects that begin from nothing: what they add to the errors."""
        return self._whitened(np.convolve(effects, self._differencing)[: len(effects)])

    def _whitened(self, differenced: Floats) -> Floats:
        return whiten(differenced, self.estimate.parameters, edges_of(self.estimate.terms), self.period)

    def _centre(self, horizon: int) -> Floats:
        return self._continue(self.estimate.shocks, np.array([len(self.values)]), horizon)[0]

    def _continue(self, shocks: Floats, origins: Ints, horizon: int) -> Floats:
        dated = np.append(np.zeros(self.start), shocks)
        constant = self._constant * float(self._product(0).sum())
        return continue_from(
            self.values, dated, self.ar_polynomial, self.ma_polynomial, constant, origins, int(horizon)
        )

    def _expected(self, centre: Floats) -> Floats:
        if self.box_cox is None:
            return centre
        return restored_moments(centre, self._deviation(centre.shape[-1]), self.box_cox)[0]

    def _deviation(self, horizon: int) -> Floats:
        return np.sqrt(self.sigma2 * np.cumsum(self.psi(horizon) ** 2))

    def _criterion(self, name: str) -> float:
        return self.estimate.deviance + penalty(name, self.estimate.terms, self.estimate.points)

    def _part(self, part: int) -> Floats:
        edges = edges_of(self.estimate.terms)
        return self.estimate.parameters[edges[part] : edges[part + 1]]

    def _product(self, part: int) -> Floats:
        """A factor times its seasonal twin."""
        return np.convolve(_polynomial(self._part(part), 1), _polynomial(self._part(part + 2), self.period))

    @property
    def _constant(self) -> float:
        return float(self.estimate.parameters[-1]) if self.estimate.terms.constant else 0.0

    @cached_property
    def _differencing(self) -> Floats:
        product = np.ones(1)
        for lag in [1] * self.differences + [self.period] * self.seasonal_differences:
            product = np.convolve(product, _polynomial(-np.ones(1), lag))
        return product


def _polynomial(coefficients: Floats, lag: int) -> Floats:
    polynomial = np.zeros(len(coefficients) * lag + 1)
    polynomial[0], polynomial[lag::lag] = 1.0, coefficients
    return polynomial

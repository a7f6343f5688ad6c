"""Holt and Winters' exponential smoothing.

statsmodels has the method, but it cannot skip closed days, and it updates a season from the old level where Winters
uses the new one. The tests compare the two wherever they agree.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from ...arrays import Floats, Mask
from ...errors import CannotFitError
from ...settings.toolbox import ExponentialSmoothingSettings
from ..checks import as_period, as_series, positive
from ..compiled import kernel
from ..seasons.decomposition import census_1

_BOUNDS = {"alpha": (0.001, 1.0), "beta": (0.0, 0.5), "gamma": (0.0, 1.0), "phi": (0.8, 0.98)}
_STARTS = (
    {"alpha": 0.1, "beta": 0.01, "gamma": 0.05, "phi": 0.9},
    {"alpha": 0.5, "beta": 0.1, "gamma": 0.3, "phi": 0.97},
)
_UNUSED = {"alpha": 0.0, "beta": 0.0, "gamma": 0.0, "phi": 1.0}
_FIRST_POINTS = 10  # whose mean is the first level of a series with neither trend nor season


@dataclass(frozen=True)
class State:
    level: float
    trend: float  # what a period adds, or for an exponential trend multiplies by
    indices: Floats  # by season, starting with that of the first value


@dataclass(frozen=True)
class ExponentialSmoothing:
    trend: str
    season: str
    constants: dict[str, float]
    initial: State
    final: State
    fitted: Floats  # each from the period before
    residuals: Floats
    sigma: float  # a share of the fitted value if the season is multiplicative
    aicc: float

    def forecast(self, horizon: int) -> Floats:
        steps, state = np.arange(1, horizon + 1), self.final
        if self.trend == "exponential":
            levels = state.level * state.trend**steps
        else:
            levels = state.level + state.trend * np.cumsum(self.constants.get("phi", 1.0) ** steps)
        indices = state.indices[(len(self.fitted) + steps - 1) % len(state.indices)]
        return levels * indices if self.season == "multiplicative" else levels + indices

    def covariance(self, horizon: int) -> Floats:
        """Of the forecast errors. Exact for the additive forms, and to first order for the others."""
        alpha, beta, gamma, phi = (_UNUSED | self.constants).values()
        lags = np.arange(1, horizon)
        later = alpha * (1 + beta * np.cumsum(phi**lags)) + gamma * (1 - alpha) * (lags % len(self.final.indices) == 0)
        steps = np.arange(horizon)
        weights = self.sigma * np.tril(np.append(1.0, later)[steps[:, None] - steps])
        if self.season == "multiplicative":
            weights *= np.abs(self.forecast(horizon))[:, None]
        return weights @ weights.T


def fit_exponential_smoothing(
    values: ArrayLike,
    period: int | None = None,
    settings: ExponentialSmoothingSettings | None = None,
    usable: Mask | None = None,
) -> ExponentialSmoothing:
    """Constants that the settings leave open are fitted by least squares, and the forms chosen by AICc."""
    settings, period = settings or ExponentialSmoothingSettings(), as_period(period)
    series = as_series(values, "Exponential smoothing", 5)
    usable = np.ones(len(series), dtype=bool) if usable is None else np.array(usable)
    trends = [settings.trend] if settings.trend else ["none", "linear", "damped"]
    first, *others = product(trends, [settings.season] if settings.season else ["none", "additive", "multiplicative"])
    fits = [_fit(series, usable, period, *first, settings)]  # the simplest form: if it fails, so would the rest
    for trend, season in others:
        with suppress(CannotFitError):
            fits.append(_fit(series, usable, period, trend, season, settings))
    return min(fits, key=lambda fit: fit.aicc)


def _fit(
    y: Floats, usable: Mask, period: int, trend: str, season: str, settings: ExponentialSmoothingSettings
) -> ExponentialSmoothing:
    used = {"alpha": True, "beta": trend != "none", "gamma": season != "none", "phi": trend == "damped"}
    given = {name: value for name in used if used[name] and (value := getattr(settings, name)) is not None}
    free = [name for name in used if used[name] and name not in given]
    initial, n = _initial(y, period, trend, season), int(usable.sum())
    k = len(free) + len(initial.indices) + used["beta"]
    if n < k + 3:
        raise CannotFitError(f"Exponential smoothing of this form needs at least {k + 3} points, and has {n}.")
    floor = 1e-20 * float(y @ y) + 1e-300
    growing, scaling = trend == "exponential", season == "multiplicative"

    def run(constants: dict[str, float]) -> tuple[Floats, State, float]:
        weights, indices = np.array(list((_UNUSED | constants).values())), initial.indices.copy()
        fitted, level, slope = _recur(y, usable, weights, initial.level, initial.trend, indices, growing, scaling)
        with np.errstate(all="ignore"):
            squares = float(np.sum((y - fitted)[usable] ** 2))
        return fitted, State(level, slope, indices), n * math.log(squares + floor) if math.isfinite(squares) else 1e12

    def deviance(point: Floats) -> float:
        return run(given | dict(zip(free, point, strict=True)))[2]

    constants = dict(given)
    if free:
        bounds = [_BOUNDS[name] for name in free]
        trials = [minimize(deviance, [start[name] for name in free], bounds=bounds) for start in _STARTS]
        constants |= dict(zip(free, min(trials, key=lambda trial: trial.fun).x.tolist(), strict=True))
    fitted, final, score = run(constants)
    if not np.isfinite(fitted).all() or (scaling and fitted.min() <= 0):
        raise CannotFitError("Exponential smoothing of this form drives the level to zero. Try an additive form.")
    errors = ((y - fitted) / fitted if scaling else y - fitted)[usable]
    sigma, aicc = math.sqrt(errors @ errors / (n - k)), score + 2 * (k + 1) * n / (n - k - 2)
    return ExponentialSmoothing(trend, season, constants, initial, final, fitted, y - fitted, sigma, aicc)


def _initial(y: Floats, period: int, trend: str, season: str) -> State:
    """The slope joins the means of two cycles, or the first and last point. The indices are those of Census I."""
    indices: Floats = np.zeros(1)
    if season == "none":
        period = 1
    else:
        indices = census_1(y, period, "additive" if season == "additive" else "multiplicative").indices
    means = y[: len(y) // period * period].reshape(-1, period).mean(axis=1)
    if trend == "none":
        return State(float(y[: period if period > 1 else _FIRST_POINTS].mean()), 0.0, indices)
    if trend == "exponential":
        positive(y, "An exponential trend")
        cycles = 1 if period > 1 else len(means) - 1
        growth = float(means[cycles] / means[0]) ** (1 / (cycles * period))
        return State(float(means[0]) / growth ** (period / 2), growth, indices)
    slope = float(means[-1] - means[0]) / ((len(means) - 1) * period)
    return State(float(means[0]) - slope * period / 2, slope, indices)


@kernel
def _recur(
    y: Floats, usable: Mask, weights: Floats, level: float, trend: float, indices: Floats, growing: bool, scaling: bool
) -> tuple[Floats, float, float]:
    """The one-step forecasts, and the last level and trend. `indices` is updated in place."""
    alpha, beta, gamma, phi = weights[0], weights[1], weights[2], weights[3]
    fitted = np.empty(len(y))
    for t in range(len(y)):
        season, trend = t % len(indices), phi * trend
        carried = level * trend if growing else level + trend
        fitted[t] = carried * indices[season] if scaling else carried + indices[season]
        if usable[t]:
            carried += alpha * ((y[t] / indices[season] if scaling else y[t] - indices[season]) - carried)
            trend += beta * ((carried / level if growing else carried - level) - trend)
            indices[season] += gamma * ((y[t] / carried if scaling else y[t] - carried) - indices[season])
        level = carried
    return fitted, level, trend

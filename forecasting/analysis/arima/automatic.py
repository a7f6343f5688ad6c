"""Box and Jenkins' steps: transform, difference, choose the terms, estimate them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import CannotFitError
from ...settings.analysis import ArimaSettings
from ..checks import as_period, as_series, varying
from ..sums import mean_and_squares
from .box_cox import best_power, transformed
from .differencing import needs_difference, needs_seasonal_difference
from .fit import ArimaFit
from .search import Space, search
from .terms import Estimate, Terms

MIN_POINTS = 10
_SPARE_POINTS = 4  # beyond those that the differences, lags and coefficients use up


def auto_arima(values: ArrayLike, period: int = 1, settings: ArimaSettings | None = None) -> ArimaFit:
    """Seasonal ARIMA, with whatever the settings leave open chosen from the data. A period of 1 means no season."""
    settings, period = settings or ArimaSettings(), as_period(period)
    series = as_series(values, "ARIMA", MIN_POINTS)
    varying(series, "ARIMA")
    power = best_power(series, period) if settings.box_cox == "auto" else settings.box_cox
    series = transformed(series, power)
    if period == 1:
        settings = settings.model_copy(update={"seasonal_order": (0, 0, 0)})
    _require_length(len(series), period, settings)
    w, d, seasonal_d = _differenced(series, period, settings)
    space = _space(len(w), period, d + seasonal_d, settings)
    estimate = _without_noise(w, series) if _is_flat(w, series) else _estimate(w, space, settings)
    return ArimaFit(series, period, d, seasonal_d, power, estimate)


def _require_length(length: int, period: int, settings: ArimaSettings) -> None:
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = settings.order or (0, 0, 0), settings.seasonal_order or (0, 0, 0)
    used = d + 2 * p + q + period * (seasonal_d + max(seasonal_p, seasonal_q)) + seasonal_p + seasonal_q
    if length < used + _SPARE_POINTS:
        raise CannotFitError(f"ARIMA of these orders needs at least {used + _SPARE_POINTS} points, and has {length}.")


def _differenced(series: Floats, period: int, settings: ArimaSettings) -> tuple[Floats, int, int]:
    """The stationary series, d and D. The tests stop at two differences in all, or one if there is to be a constant."""
    limit = 1 if settings.constant else 2
    if settings.seasonal_order:
        seasonal_d = settings.seasonal_order[1]
    else:
        room = not settings.order or settings.order[1] < limit
        enough = len(series) >= max(2 * period, period + MIN_POINTS)
        seasonal_d = int(room and enough and needs_seasonal_difference(series, period))
    w = series
    for _ in range(seasonal_d):
        w = w[period:] - w[:-period]
    if settings.order:
        return np.diff(w, settings.order[1]), settings.order[1], seasonal_d
    d = 0
    while d + seasonal_d < limit and not _is_flat(w, series) and needs_difference(w):
        w, d = w[1:] - w[:-1], d + 1
    return w, d, seasonal_d


def _space(points: int, period: int, differences: int, settings: ArimaSettings) -> Space:
    order = min(settings.max_order, points // 5)
    seasonal = min(settings.max_seasonal_order, max(0, (2 * points - period) // (2 * period)))
    least, most = [0, 0, 0, 0], [order, order, seasonal, seasonal]
    if settings.order:
        least[:2] = most[:2] = settings.order[::2]
    if settings.seasonal_order:
        least[2:] = most[2:] = settings.seasonal_order[::2]
    required = differences == 0 if settings.constant is None else settings.constant
    # A drift is left to the criterion only where the orders are: given orders mean that very model.
    allowed = required or (settings.constant is None and differences == 1 and not settings.order)
    return Space(Terms._make([*least, required]), Terms._make([*most, allowed]), period)


def _estimate(w: Floats, space: Space, settings: ArimaSettings) -> Estimate:
    """Fitted in units of the series' own spread, so that the unit of measure changes nothing."""
    mean, squares = mean_and_squares(w)
    unit, centre = math.sqrt(squares / len(w)), mean if space.least.constant else 0.0
    standard = (w - centre) / unit
    estimate = search(standard, space, settings.criterion)
    if settings.estimation == "exact":
        from .exact import refit

        estimate = refit(standard, estimate, space.period)
    return estimate.rescaled(unit, centre)


def _is_flat(w: Floats, series: Floats) -> bool:
    return bool(w.max() - w.min() <= 1e-11 * np.abs(series).max())


def _without_noise(w: Floats, series: Floats) -> Estimate:
    """Differencing left a constant: there is nothing to estimate, and no likelihood."""
    drift = np.array([w.mean()] if abs(w.mean()) > 1e-11 * np.abs(series).max() else [])
    nothing = np.zeros(len(w))
    return Estimate(Terms(0, 0, 0, 0, len(drift) > 0), drift, 0 * drift, 0.0, math.nan, len(w), nothing, nothing)

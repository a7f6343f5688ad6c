"""Seasonal ARIMA on ln(sales + c)."""

from functools import lru_cache

import numpy as np

from ...analysis.arima import auto_arima
from ...analysis.local_means import window_mean
from ...arrays import Floats
from ...errors import CannotFitError
from ...settings.analysis import ArimaSettings
from ..adjusted import Adjusted

_OFFSET = 0.3  # of mean sales, or of recent sales where they are lower
_LEAST_RECENT = 0.03  # of mean sales, so that the offset never vanishes
_LEAST_ORIGIN_STEPS = 8
_RESIDUAL_STEPS = 26  # origin steps whose residuals turn the median into a mean
# With the calendar divided out, searching for the orders costs three times as much and gains nothing.
_DAILY_ORDERS = {"order": (1, 1, 1), "seasonal_order": (1, 0, 1)}
_WIDEST = 3.0  # how far a path may stray beyond the series' own range, as a factor


def arima_paths(series: Adjusted, settings: ArimaSettings) -> Floats:
    step, values, observed = series.timescales.origin_step, series.values, series.observed
    if (seen := np.count_nonzero(observed)) < _LEAST_ORIGIN_STEPS * step:
        raise CannotFitError("The history is too short.")
    if seen < len(values):
        values = np.where(observed, values, window_mean(values, observed, series.timescales.reach))
    offset = _OFFSET * min(values.mean(), values[-_LEAST_ORIGIN_STEPS * step :].mean() + _LEAST_RECENT)
    logs = np.log(values + offset)
    fit = auto_arima(logs, series.period, _as_member(settings, series.period))
    paths = np.minimum(fit.forecasts_from(series.origins, series.horizon), logs.max() + np.log(_WIDEST))
    # The mean of a logarithm lies below the logarithm of the mean, by a share that the residuals show.
    recent = fit.residuals[-_RESIDUAL_STEPS * step :]
    return np.maximum(np.exp(paths) * np.exp(recent - recent.mean()).mean() - offset, 0)


@lru_cache(maxsize=16)
def _as_member(settings: ArimaSettings, period: int) -> ArimaSettings:
    fixed = _DAILY_ORDERS if period == 7 and not (settings.order or settings.seasonal_order) else {}
    return settings.model_copy(update={"box_cox": None, **fixed})

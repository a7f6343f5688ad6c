"""Seasonal ARIMA on ln(sales + c)."""

import numpy as np

from ...analysis.arima import auto_arima
from ...analysis.local_means import window_mean
from ...arrays import Floats
from ...errors import CannotFitError
from ...settings.analysis import ArimaSettings
from ..adjusted import Adjusted

_OFFSET = 0.3  # of mean sales, or of recent sales where they are lower
_LEAST_ORIGIN_STEPS = 8
# With the calendar divided out, searching for the orders costs three times as much and gains nothing.
_DAILY_ORDERS = {"order": (1, 1, 1), "seasonal_order": (1, 0, 1)}
_WIDEST = 3.0  # how far a path may stray beyond the series' own range, as a factor


def arima_paths(series: Adjusted, settings: ArimaSettings) -> Floats:
    if series.observed.sum() < _LEAST_ORIGIN_STEPS * series.timescales.origin_step:
        raise CannotFitError("The history is too short.")
    around = window_mean(series.values, series.observed, series.timescales.reach)
    values = np.where(series.observed, series.values, around)
    offset = _OFFSET * min(values.mean(), values[-8 * series.timescales.origin_step :].mean() + 0.03)
    logs = np.log(values + offset)
    fixed = _DAILY_ORDERS if series.period == 7 and not (settings.order or settings.seasonal_order) else {}
    fit = auto_arima(logs, series.period, settings.model_copy(update={"box_cox": None, **fixed}))
    paths = np.clip(fit.forecasts_from(series.origins, series.horizon), np.log(offset), logs.max() + np.log(_WIDEST))
    # The mean of a logarithm lies below the logarithm of the mean, by a share that the residuals show.
    recent = fit.residuals[-26 * series.timescales.origin_step :]
    return np.maximum(np.exp(paths) * np.mean(np.exp(recent - recent.mean())) - offset, 0)

"""AR(p) about a mean, on the whole history."""

import warnings
from dataclasses import replace

from statsmodels.tsa.ar_model import ar_select_order

from ..analysis.arima.automatic import MIN_POINTS
from ..analysis.checks import as_series, varying
from ..level.history import history_of
from ..task import Prediction, Task
from . import arima


def forecast(task: Task) -> Prediction:
    """p is that of `arima.order`, or else the best by `arima.criterion` within two seasons."""
    settings, values = task.method.arima, as_series(history_of(task)[0], "Autoregression", MIN_POINTS)
    varying(values, "Autoregression")
    if settings.order:
        order = settings.order[0]
    else:
        most = min(max(2 * task.period + 1, 10), 54, len(values) // 4)
        with warnings.catch_warnings(action="ignore"):  # of lags that fit exactly
            found = ar_select_order(values / values.std(), most, "bic" if settings.criterion == "bic" else "aic")
        order = len(found.ar_lags or ())
    settings = settings.model_copy(update={"order": (order, 0, 0), "seasonal_order": (0, 0, 0)})
    return arima.forecast(replace(task, method=task.method.model_copy(update={"arima": settings})))

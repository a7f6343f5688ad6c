"""Seasonal ARIMA on the whole history."""

import numpy as np

from ..analysis.arima import ArimaFit, auto_arima
from ..arrays import Mask
from ..level.history import history_of
from ..task import NORMAL_SCORES, Prediction, Task


def forecast(task: Task) -> Prediction:
    values, observed = history_of(task)
    fit = auto_arima(values, task.period, task.method.arima)
    widening = widening_for_gaps(fit, observed)
    bounds = fit.quantiles(task.horizon, NORMAL_SCORES * widening)
    return Prediction(fit.forecast(task.horizon), bounds, fit.covariance(task.horizon) * widening**2)


def widening_for_gaps(fit: ArimaFit, observed: Mask) -> float:
    """The estimates that stand in for closed and missing days have no noise, and would narrow the bounds."""
    squares, seen = fit.residuals[-fit.estimate.points :] ** 2, observed[-fit.estimate.points :]
    return float(np.sqrt(squares[seen].mean() / squares.mean())) if squares[seen].any() else 1.0

"""Holt and Winters' exponential smoothing, on the whole history."""

from ..analysis.smoothers.holt_winters import fit_exponential_smoothing
from ..level.history import history_of
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    values, observed = history_of(task)
    fit = fit_exponential_smoothing(values, task.period, task.method.exponential_smoothing, observed)
    return Prediction.normal(fit.forecast(task.horizon), fit.covariance(task.horizon))

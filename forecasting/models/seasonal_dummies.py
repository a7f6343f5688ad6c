"""A line and a dummy for each season, fitted together."""

from ..level.history import recent_history
from ..task import Prediction, Task
from .regression import forecast_by_regression


def forecast(task: Task) -> Prediction:
    return forecast_by_regression(task, *recent_history(task), task.period)

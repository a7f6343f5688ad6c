"""A line and a Fourier series, fitted together. It needs far fewer terms than dummies for 52 weeks do."""

from ..analysis.windows import windows_for
from ..level.history import recent_history
from ..task import Prediction, Task
from .regression import forecast_by_regression


def forecast(task: Task) -> Prediction:
    period = windows_for(52).year if task.period == 52 else task.period
    return forecast_by_regression(task, *recent_history(task), period, task.method.seasons.harmonics)

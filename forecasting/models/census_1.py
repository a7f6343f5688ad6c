"""A line through the trend-cycle of Census I, with its seasons put back."""

from ..analysis.decomposition import census_1
from .base import Prediction, Task
from .decomposition import forecast_by


def forecast(task: Task) -> Prediction:
    return forecast_by(census_1, task)

"""A line through the trend-cycle of Census I, with its seasons put back."""

from ..analysis.seasons.decomposition import census_1
from ..task import Prediction, Task
from .decomposition import forecast_by


def forecast(task: Task) -> Prediction:
    return forecast_by(census_1, task)

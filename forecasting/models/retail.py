"""The default forecast: an average of members on sales with their pattern divided out."""

from . import members
from .adjusted import adjust
from .base import Prediction, Task
from .past_errors import from_past_errors

_PRIOR_WEIGHTS = {"level": 0.4, "weekday_means": 0.2, "arima": 0.25, "segment_trend": 0.15}


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    paths = {"level": members.level(series)}
    weights = {"level": 1.0}
    return from_past_errors(series, paths["level"] * (1 + series.spike_share), weights)

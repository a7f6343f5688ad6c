"""The default forecast: a weighted average of members, on sales with their pattern divided out."""

from ..bounds.past_errors import from_past_errors
from ..level.adjusted import adjust
from ..level.average import average_paths
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    return from_past_errors(series, *average_paths(series, task.method))

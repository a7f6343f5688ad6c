"""Same day last week, or the same week or month last year."""

import numpy as np

from ..arrays import Floats
from ..errors import CannotFitError
from ..task import Prediction, Task


def repeat_last_season(values: Floats, period: int, horizon: int) -> Floats:
    """With less than a season known, the last value stands in."""
    return np.resize(values[-period:] if len(values) >= period else values[-1:], horizon)


def forecast(task: Task) -> Prediction:
    values, period = task.values, task.period
    if len(values) < period + 2:
        raise CannotFitError(f"Repeating the last season needs {period + 2} periods, and there are {len(values)}.")
    variance = np.mean((values[period:] - values[:-period]) ** 2)
    cycle, position = np.divmod(np.arange(task.horizon), period)
    covariance = variance * np.minimum.outer(cycle + 1, cycle + 1) * np.equal.outer(position, position)
    return Prediction.normal(repeat_last_season(values, period, task.horizon), covariance)

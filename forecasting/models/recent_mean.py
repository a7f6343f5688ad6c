"""The recent level, times the pattern. It needs only one day, so it serves the newest series."""

import numpy as np

from ..bounds.past_errors import from_past_errors
from ..level.adjusted import adjust
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    level = series.fading_means(series.values, np.array(series.timescales.half_lives[2:3]))[0]
    return from_past_errors(series, np.outer(level, np.ones(task.horizon)), {})

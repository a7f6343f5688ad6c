"""The level at which the chosen smoother ends, times the pattern."""

import numpy as np

from ..analysis.smoothers import smooth
from ..bounds.past_errors import from_past_errors
from ..level.adjusted import adjust
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    """Each origin is smoothed anew, since a centred window would see past it."""
    series = adjust(task)
    settings = task.method.smoothing.model_copy(update={"ends": "truncate"})  # shrunk, it would be the last sale alone
    seen, counts = series.values[series.observed], np.cumsum(series.observed)[series.origins - 1]
    levels = np.array([smooth(seen[:count], settings, task.period)[-1] for count in counts])
    return from_past_errors(series, np.outer(levels * (1 + series.spike_share), np.ones(task.horizon)), {})

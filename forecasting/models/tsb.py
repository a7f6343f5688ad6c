"""Teunter, Syntetos and Babai's method for slow sellers: the chance of a sale, times the size of one."""

import numpy as np

from ..analysis.local_means import fading_sums
from .adjusted import adjust
from .base import Prediction, Task
from .past_errors import from_past_errors


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    sold = series.observed & (series.sales > 0)
    chance = series.fading_means(sold.astype(float), np.array(series.pace.half_lives[2:6])).mean(axis=0)
    sizes = series.values[sold] * (1 + series.spike_share)
    total, count = fading_sums(np.array([sizes, np.ones(len(sizes))]), np.array([20.0]))[0]
    size = (total / count)[np.maximum(np.cumsum(sold)[series.origins - 1] - 1, 0)]
    return from_past_errors(series, np.outer(chance * size, np.ones(task.horizon)), {})

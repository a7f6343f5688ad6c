"""Teunter, Syntetos and Babai's method for slow sellers: the chance of a sale, times the size of one."""

import numpy as np

from ..analysis.local_means import fading_sums
from ..bounds.past_errors import from_past_errors
from ..level.adjusted import adjust
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    sold = series.observed & (series.sales > 0)
    slowness = max(0.25 * series.observed.sum() / sold.sum(), 1)  # the rarer the sales, the longer the memory
    half_lives = slowness * np.array(series.timescales.half_lives[2:6])
    # The pattern moves the chance of a sale more than its size, so it is divided out of the chance.
    chance = series.fading_means(sold, half_lives) / series.fading_means(series.pattern[: len(sold)], half_lives)
    sizes = series.sales[sold]
    sizes = np.minimum(sizes, max(np.sort(sizes)[-3:][0], 3 * np.median(sizes)))  # from the third on, it is no accident
    total, count = fading_sums(np.array([sizes, np.ones(len(sizes))]), np.array([20.0]))[0]
    size = (total / count)[np.maximum(np.cumsum(sold)[series.origins - 1] - 1, 0)]
    return from_past_errors(series, np.outer(chance.mean(axis=0) * size, np.ones(task.horizon)), {})

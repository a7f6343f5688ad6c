"""Teunter, Syntetos and Babai's method for slow sellers: the chance of a sale, times the size of one."""

import numpy as np

from ..analysis.local_means import fading_sums
from ..bounds.past_errors import from_past_errors
from ..level.adjusted import adjust
from ..task import Prediction, Task

_SLOW_FROM = 4.0  # periods between sales; the rarer they are, the longer the memory
_BULK = 3.0  # times the median sale. A larger one is an accident, until it has happened three times
_SIZE_HALF_LIFE = 20.0  # sales


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    sold = series.observed & (series.sales > 0)
    slowness = max(series.observed.sum() / sold.sum() / _SLOW_FROM, 1)
    half_lives = slowness * np.array(series.timescales.half_lives[2:6])
    # The pattern moves the chance of a sale more than its size, so it is divided out of the chance.
    chance = series.fading_means(sold, half_lives) / series.fading_means(series.pattern[: len(sold)], half_lives)
    sizes = series.sales[sold]
    sizes = np.minimum(sizes, max(np.sort(sizes)[-3:][0], _BULK * np.median(sizes)))
    total, count = fading_sums(np.array([sizes, np.ones(len(sizes))]), np.array([_SIZE_HALF_LIFE]))[0]
    size = (total / count)[np.maximum(np.cumsum(sold)[series.origins - 1] - 1, 0)]
    return from_past_errors(series, np.outer(chance.mean(axis=0) * size, np.ones(task.horizon)), {})

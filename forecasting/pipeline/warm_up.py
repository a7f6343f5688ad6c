"""Compiling the kernels, or reading them from Numba's cache, so that this time is not charged to a series."""

import numpy as np

from ..analysis.local_means import fading_sums, window_mean
from ..description.describe import describe
from ..effects.regression import load_kernels
from ..frequency import Frequency
from ..models import retail
from ..panel.series import Series
from ..settings import Method
from ..task import Task


def warm_up() -> None:
    time, ones = np.arange(120), np.ones(8)
    values = np.abs(time - 60.0) + time % 7 + np.sin(time * time)
    series = Series("", "", Frequency(), time.astype("datetime64[D]"), values, time != 100)
    describe(series, Method(), time < 0)
    retail.forecast(Task(values, 7))
    window_mean(ones, ones, 1)
    fading_sums(ones, ones)
    load_kernels()

"""Compiling the kernels, or reading them from Numba's cache, so that this time is not charged to a series."""

import numpy as np

from ..analysis.arima import auto_arima
from ..analysis.local_means import fading_sums, window_mean
from ..description.describe import describe
from ..effects.regression import load_kernels
from ..frequency import Frequency
from ..panel.series import Series
from ..settings import Method


def warm_up() -> None:
    time, ones = np.arange(120), np.ones(8)
    values = np.abs(time - 60.0) + time % 7 + np.sin(time * time)
    series = Series("", "", Frequency(), time.astype("datetime64[D]"), values, time != 100)
    describe(series, Method(), time < 0)
    auto_arima(values, 7).forecasts_from(time[-1:], 1)
    window_mean(ones, ones, 1)
    fading_sums(ones, ones)
    load_kernels()

"""Compiling the kernels, or reading them from Numba's cache, so that this time is not charged to a series."""

import numpy as np

from ..analysis.arima import auto_arima
from ..analysis.change_points import detect_changes
from ..analysis.local_means import fading_sums, window_mean
from ..effects.level import deviance, surprises


def warm_up() -> None:
    time, ones = np.arange(120), np.ones(8)
    values = np.abs(time - 60.0) + time % 7 + np.sin(time * time)
    detect_changes(values, 7)
    auto_arima(values, 7).forecasts_from(time[-1:], 1)
    window_mean(ones, ones, 1)
    fading_sums(ones, ones)
    deviance(ones, ones, 1.0)
    surprises(np.ones((8, 2)), np.arange(2), ones, 1.0, np.empty((8, 2)), 0)

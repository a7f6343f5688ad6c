import numpy as np


def level(series):
    return np.outer(
        series.fading_means(series.values, np.array(series.pace.half_lives[1:6])).mean(axis=0), np.ones(series.horizon)
    )

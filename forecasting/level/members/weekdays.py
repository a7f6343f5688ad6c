"""The recent weekday means. The regression gives each weekday one factor for all time, and habits drift."""

import numpy as np

from ...analysis.local_means import fading_sums
from ...arrays import Floats
from ..adjusted import Adjusted

_HALF_LIFE_WEEKS = 7.0
_PRIOR_WEEKS = 2.0


def weekday_paths(series: Adjusted, level: Floats) -> Floats:
    """The level's paths, times how each weekday has stood to its own week of late."""
    known = len(series.values)
    weeks = known // 7
    if weeks < 2:
        return level
    # Whole weeks that end at the origins, which lie a week apart.
    values, weights = (part[known - 7 * weeks :].reshape(weeks, 7).T for part in (series.values, series.weights))
    weekly_mean = (values * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
    half_life = np.array([_HALF_LIFE_WEEKS])
    sold, usual = fading_sums(np.array([values * weights, weekly_mean * weights]), half_life)[0]
    total, count = fading_sums(np.array([weekly_mean, np.ones(weeks)]), half_life)[0]
    prior = _PRIOR_WEEKS * total / count + 1e-9
    factors = np.vstack([np.ones(7), ((sold + prior) / (usual + prior)).T])
    last_week = np.maximum(weeks - (known - series.origins) // 7, 0)
    return level * factors[last_week][:, np.arange(series.horizon) % 7]

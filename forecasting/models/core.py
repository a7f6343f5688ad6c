"""The core method alone: the mean of the last segment's trend, with its weekdays, and seasonal ARIMA."""

from dataclasses import replace

import numpy as np

from ..analysis.checks import is_constant
from ..analysis.curves.selection import fit_trends
from ..analysis.seasons.adjustment import without_seasons
from ..analysis.windows import windows_for
from ..arrays import Floats, Mask
from ..level.history import history_of, segment_starts
from ..task import NORMAL_SCORES, Prediction, Task
from . import arima

_CLEAR_TREND = 4.0  # the F ratio that a curve must pass to be carried forward: about two standard errors


def forecast(task: Task) -> Prediction:
    values, observed = history_of(task)
    start = segment_starts(task)[-1]
    least = task.method.arima.min_segment or windows_for(task.period).arima_segment
    # A last segment too short for a model of its own borrows the whole history's seasons and ARIMA.
    first = start if len(values) - start >= max(least, 2 * task.period) and not is_constant(values[start:]) else 0
    values, observed = values[first:], observed[first:]
    by_arima = arima.forecast(replace(task, values=values, observed=observed))
    by_trend = _segment_trend(task, values, observed, start - first)

    # Either member may be the right one, so their disagreement adds to ARIMA's own uncertainty.
    gap = (by_trend - by_arima.mean) / 2
    mean, scores = by_arima.mean + gap, NORMAL_SCORES[:, None]
    bounds = mean + np.sign(scores) * np.hypot(by_arima.bounds - by_arima.mean, scores * gap)
    return Prediction(mean, bounds, by_arima.covariance + np.outer(gap, gap), {"segment_trend": 0.5, "arima": 0.5})


def _segment_trend(task: Task, values: Floats, observed: Mask, start: int) -> Floats:
    """The best curve from `start` on, fitted with the seasons taken out: in a short segment they would tilt it."""
    pattern, levels, usable = without_seasons(values, observed, task.period)
    fits = fit_trends(levels[start:], task.method.trends, usable[start:])

    # A curve is followed no further than it has been seen, and holds its value from there.
    steps = min(task.horizon, len(values) - start)
    trend, ahead = fits.best_ahead(steps)
    if trend.r2 * (np.count_nonzero(usable[start:]) - 2) < _CLEAR_TREND * (1 - trend.r2):
        ahead = fits.constant.extrapolate(steps)
    return pattern.restore(len(values) + np.arange(task.horizon), np.pad(ahead, (0, task.horizon - steps), "edge"))

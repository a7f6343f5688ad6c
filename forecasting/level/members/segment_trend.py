"""The trend since the last change point, damped."""

from collections.abc import Sequence

import numpy as np

from ...analysis.change_points import ChangePoint
from ...arrays import Floats
from ..adjusted import Adjusted

_DAMPING = 0.98  # what is left of the slope after each period
_SLOPE_DOUBT = 6.0  # a slope counts by t² / (t² + this)
_NOTICED_AFTER = 2  # origin steps; a past origin must not profit from a change that it could not yet have seen


def trend_paths(series: Adjusted, changes: Sequence[ChangePoint]) -> Floats:
    """A line through each origin's own segment, in which later periods count for more."""
    timescales, origins, values = series.timescales, series.origins[:, np.newaxis], series.values
    starts = np.array([0, *(change.index for change in changes)])
    noticed = np.append(origins[0], origins[1:] - _NOTICED_AFTER * timescales.origin_step)
    start = starts[np.maximum(np.searchsorted(starts, noticed) - 1, 0), np.newaxis]
    time = np.arange(-min(int(5 * timescales.trend_half_life), len(values)), 0)
    at = np.maximum(origins + time, 0)
    weights = series.weights[at] * (origins + time >= start) * 0.5 ** (-time / timescales.trend_half_life)

    total = np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
    weights, y = weights / total, values[at]
    mean, middle = np.vecdot(weights, y), weights @ time.astype(float)
    x = time - middle[:, np.newaxis]
    weighted_x = weights * x
    spread = np.maximum(np.vecdot(weighted_x, x), 1e-12)
    slope = np.vecdot(weighted_x, y) / spread
    residuals = (y - mean[:, np.newaxis] - slope[:, np.newaxis] * x) * np.sqrt(weights)
    belief = _belief(slope, residuals, np.vecdot(weighted_x, weighted_x) / spread**2, (weights > 0).sum(axis=1))
    slope, level = (belief * slope)[:, np.newaxis], np.maximum(mean, 1e-9)[:, np.newaxis]

    # A real trend is seldom straight, so the curve is made to pass through the last periods.
    last = slice(-int(timescales.trend_half_life / 3), None)
    sold, fitted = (
        (weights[:, last] * part).sum(axis=1) + 1e-12 for part in (y[:, last], _curve(level, slope * x[:, last]))
    )
    distance = (-1 - middle)[:, np.newaxis] + np.cumsum(_DAMPING ** np.arange(1, series.horizon + 1))
    return _curve(level, slope * distance) * (1 + belief * (np.minimum(sold / fitted, 2) - 1))[:, np.newaxis]


def _curve(level: Floats, change: Floats) -> Floats:
    """A fall slows as it nears zero, and a rise does not feed on itself."""
    return level * np.exp(np.minimum(change, 0) / level) + np.maximum(change, 0)


def _belief(slope: Floats, residuals: Floats, leverage: Floats, points: np.ndarray) -> Floats:
    """Near 1 for a slope that stands well out of the noise, allowing for noise that lingers."""
    noise = np.vecdot(residuals, residuals)
    correlation = np.clip(np.vecdot(residuals[:, 1:], residuals[:, :-1]) / np.maximum(noise, 1e-18), 0, 0.9)
    variance = leverage * noise * (1 + correlation) / (1 - correlation) * points / np.maximum(points - 4, 1e-3)
    return np.where(points > 4, slope**2 / (slope**2 + _SLOPE_DOUBT * variance + 1e-18), 0)

"""The trend since the last change point, damped."""

import math
from collections.abc import Sequence

import numpy as np

from ...analysis.change_points import ChangePoint
from ...analysis.compiled import kernel
from ...arrays import Floats, Ints
from ..adjusted import Adjusted

DAMPING = 0.98  # what is left of the slope after each period; more follows a real trend further, and a false one too
_SLOPE_DOUBT = 6.0  # a slope counts by t² / (t² + this)
_NOTICED_AFTER = 2  # origin steps; a past origin must not profit from a change that it could not yet have seen
_WINDOW_HALF_LIVES = 5  # older periods would add 3% of the weight
_LAST_SHARE = 1 / 3  # of a half-life: the periods through which the curve is made to pass
_LEAST_POINTS = 4  # a line through so few says nothing of the noise
_MOST_CORRELATION = 0.9  # of the noise; at 1 no slope would ever be believed
_MOST_LIFT = 2.0  # by which the last periods may raise the curve


def trend_paths(series: Adjusted, changes: Sequence[ChangePoint]) -> Floats:
    """A line through each origin's own segment, in which later periods count for more."""
    timescales, origins = series.timescales, series.origins
    starts = np.array([0, *(change.index for change in changes)])
    noticed = origins - _NOTICED_AFTER * timescales.origin_step * (origins < origins[0])
    starts = starts[np.maximum(starts.searchsorted(noticed) - 1, 0)]
    return _lines(series.values, series.weights, origins, starts, float(timescales.trend_half_life), series.horizon)


@kernel
def _lines(values: Floats, weights: Floats, origins: Ints, starts: Ints, half_life: float, horizon: int) -> Floats:
    window, paths = int(_WINDOW_HALF_LIVES * half_life), np.empty((len(origins), horizon))
    fading, shares = np.empty(window), np.empty(window)
    for at in range(window):
        fading[at] = 0.5 ** ((window - at) / half_life)
    for row, origin in enumerate(origins):
        count = min(window, origin - starts[row])
        y, w = values[origin - count : origin], shares[:count]
        for at in range(count):
            w[at] = weights[origin - count + at] * fading[window - count + at]
        mean, middle, slope, belief = _line(y, w)
        level, slope = max(mean, 1e-9), belief * slope
        # A real trend is seldom straight, so the curve is made to pass through the last periods.
        sold = fitted = 1e-12
        for at in range(max(count - int(_LAST_SHARE * half_life), 0), count):
            sold += w[at] * y[at]
            fitted += w[at] * _curve(level, slope * (at - middle))
        lift, distance, damped = 1 + belief * (min(sold / fitted, _MOST_LIFT) - 1), count - 1 - middle, 1.0
        for step in range(horizon):
            damped *= DAMPING
            distance += damped
            paths[row, step] = lift * _curve(level, slope * distance)
    return paths


@kernel
def _line(y: Floats, w: Floats) -> tuple[float, float, float, float]:
    """The mean, its time, the slope, and a belief that is near 1 where the slope stands well out of lingering noise."""
    total, mean, middle, points = 1e-12, 0.0, 0.0, 0
    for at in range(len(y)):
        total, mean, middle, points = total + w[at], mean + w[at] * y[at], middle + w[at] * at, points + (w[at] > 0)
    mean, middle = mean / total, middle / total
    spread, slope, leverage = 1e-12, 0.0, 0.0
    for at in range(len(y)):
        weighted = w[at] * (at - middle)
        spread, slope, leverage = spread + weighted * (at - middle), slope + weighted * y[at], leverage + weighted**2
    slope /= spread
    if points <= _LEAST_POINTS:
        return mean, middle, slope, 0.0
    noise, lagged, before = 1e-18, 0.0, 0.0
    for at in range(len(y)):
        residual = (y[at] - mean - slope * (at - middle)) * math.sqrt(w[at])
        noise, lagged, before = noise + residual**2, lagged + residual * before, residual
    correlation = min(max(lagged / noise, 0.0), _MOST_CORRELATION)
    lingering = (1 + correlation) / (1 - correlation) * points / (points - _LEAST_POINTS)
    variance = leverage / spread**2 * noise / total * lingering
    return mean, middle, slope, slope**2 / (slope**2 + _SLOPE_DOUBT * variance + 1e-18)


@kernel
def _curve(level: float, change: float) -> float:
    """A fall slows as it nears zero, and a rise does not feed on itself."""
    return level * math.exp(change / level) if change < 0 else level + change

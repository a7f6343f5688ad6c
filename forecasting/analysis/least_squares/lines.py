"""The straight line of least squares."""

from ...arrays import Floats


def fit_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Intercept and slope; the slope is 0 where x does not vary."""
    x_mean, y_mean = x.sum() / len(x), y.sum() / len(y)
    centred = x - x_mean
    spread = centred @ centred
    slope = centred @ (y - y_mean) / spread if spread > 0 else 0.0
    return float(y_mean - slope * x_mean), float(slope)

"""s = α·y + (1 − α)·(the s before), starting from the mean of the first window."""

from scipy.signal import lfilter

from ...arrays import Floats
from ...settings.analysis import SmoothingSettings


def smooth(values: Floats, window: int, settings: SmoothingSettings) -> Floats:
    """By default α makes the points as old, on average, as those of a trailing mean."""
    alpha = settings.alpha or 2 / (window + 1)
    return lfilter([alpha], [1, alpha - 1], values, zi=[(1 - alpha) * values[:window].mean()])[0]

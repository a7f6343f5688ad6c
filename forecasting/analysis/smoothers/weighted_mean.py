"""Savitzky and Golay's weighted mean: the middle of a polynomial fitted to each window."""

from scipy.signal import savgol_filter

from ...arrays import Floats
from ...settings.analysis import SmoothingSettings


def smooth(values: Floats, window: int, settings: SmoothingSettings) -> Floats:
    """Near an end, the polynomial of the last whole window gives the values."""
    width = 2 * min(window // 2, (len(values) - 1) // 2) + 1
    return savgol_filter(values, width, min(settings.degree, width - 1))

"""The tests that choose how often to difference."""

import numpy as np
from scipy.special import fdtrc

from ...arrays import Floats
from ..sums import places_in_cycle, season_means

_KPSS_LIMIT = 0.463  # the 5% point for stationarity about a level
_SEASON_LEVEL = 0.01
_SEASON_STRENGTH = 0.25  # a weaker pattern costs less to leave to seasonal terms than to difference away


def kpss_statistic(values: Floats) -> float:
    """Kwiatkowski, Phillips, Schmidt and Shin's statistic, with their short lag window."""
    n = len(values)
    centred = values - values.sum() / n
    width = int(4 * (n / 100) ** 0.25) + 1
    # Bartlett's weighted sum of autocovariances equals the sum of squared moving sums.
    moving = np.convolve(centred, np.ones(width))
    long_run = moving @ moving / (width * n)
    partial = np.cumsum(centred)
    return float(partial @ partial / (n * n * long_run)) if long_run > 0 else 0.0


def needs_difference(values: Floats) -> bool:
    return kpss_statistic(values) > _KPSS_LIMIT


def needs_seasonal_difference(values: Floats, period: int) -> bool:
    """An F test of the seasons' means about a centred moving average, and a least strength for them."""
    window = np.ones(period) if period % 2 else np.concatenate(([0.5], np.ones(period - 1), [0.5]))
    half = len(window) // 2
    detrended = values[half:-half] - np.convolve(values, window / period, "valid")
    if len(detrended) < 1.5 * period:  # too few seasons are seen twice once the ends are cut off
        time = np.arange(len(values))
        detrended = values - time * (values[period:] - values[:-period]).mean() / period
    detrended = detrended - detrended.mean()
    n, season = len(detrended), places_in_cycle(np.arange(len(detrended)), period)
    rest = detrended - season_means(season, detrended, period)[season]
    total, within = detrended @ detrended, rest @ rest
    if total <= 1e-20 * (values @ values):
        return False
    if within <= 1e-20 * total:
        return True
    strength = 1 - (within / (n - period)) / (total / (n - 1))
    f_ratio = ((total - within) / (period - 1)) / (within / (n - period))
    return bool(strength > _SEASON_STRENGTH and fdtrc(period - 1, n - period, f_ratio) < _SEASON_LEVEL)

"""The correlogram, and its reading."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ...arrays import Floats
from ...errors import InputError
from ..checks import as_period, as_series, varying
from ..compiled import kernel
from ..sums import lagged_products
from ..windows import windows_for

_BAND = float(ndtri(0.975))


@dataclass(frozen=True)
class Correlogram:
    """Each array starts at lag 1. The bands are at 95%."""

    acf: Floats
    pacf: Floats
    acf_band: Floats  # Bartlett's: it widens with the correlations at shorter lags
    pacf_band: float
    trend: bool
    cycle: int | None

    @property
    def reading(self) -> str:
        found = ["Slow decay from lag 1: a trend or a shifting level."] if self.trend else []
        if self.cycle:
            found.append(f"A peak at lag {self.cycle}: a cycle of length {self.cycle}.")
        return " ".join(found) or "No trend and no cycle."


def correlogram(values: ArrayLike, lags: int | None = None, period: int | None = 7) -> Correlogram:
    """`period` only chooses the default number of lags, which is never more than half the length."""
    series = as_series(values, "A correlogram", 4)
    n = len(series)
    correlations = acf(series, min(windows_for(as_period(period)).lags, n // 2) if lags is None else lags)
    band = _BAND * np.sqrt((1 + 2 * (np.cumsum(correlations**2) - correlations**2)) / n)
    cycle = _cycle(series, len(correlations))
    return Correlogram(correlations, _partial(correlations), band, _BAND / n**0.5, _has_trend(series, cycle), cycle)


def acf(values: ArrayLike, lags: int) -> Floats:
    """The autocorrelations at lags 1 to `lags`, each over the sum of squares of the whole series."""
    if lags < 1:
        raise InputError(f"The number of lags must be at least 1, not {lags}.")
    series = as_series(values, f"Autocorrelation at lag {lags}", lags + 1)
    varying(series, "Autocorrelation")
    return _correlations(series, lags)


def _correlations(series: Floats, lags: int) -> Floats:
    products = lagged_products(series, lags)
    return products[1:] / products[0]


@kernel
def _partial(correlations: Floats) -> Floats:
    """Durbin and Levinson's recursion."""
    partial, phi, variance = np.zeros(len(correlations)), np.zeros(len(correlations)), 1.0
    for k in range(len(correlations)):
        last, before = correlations[k], phi.copy()
        for j in range(k):
            last -= before[k - 1 - j] * correlations[j]
        partial[k] = phi[k] = last = last / variance
        for j in range(k):
            phi[j] -= last * before[k - 1 - j]
        variance *= 1 - last * last
    return partial


def _cycle(series: Floats, lags: int) -> int | None:
    """The lag of the highest clear peak, or the shortest of which that is an echo. A trend would hide both."""
    n = len(series)
    time = np.arange(n) - (n - 1) / 2
    rest = series - time * (time @ series) / (time @ time)
    if lags < 2 or np.ptp(rest) <= 1e-9 * np.ptp(series):
        return None
    r = _correlations(rest, min(lags + 1, n - 1))
    lag, middle = np.arange(2, len(r)), r[1:-1]
    rise = middle - np.minimum.accumulate(r)[:-2]
    chance = -ndtri(0.01 / lags) / np.sqrt(n)  # the highest of many lags passes an ordinary band too often
    peaks = (middle > r[:-2]) & (middle >= r[2:]) & (np.minimum(middle, rise / 1.3) > min(chance, 0.6))
    if not peaks.any():
        return None
    highest = np.argmax(np.where(peaks, middle, -1))
    return int(lag[peaks & (lag[highest] % lag == 0) & (rise > rise[highest] / 2)][0])


def _has_trend(series: Floats, cycle: int | None) -> bool:
    """Whether the first correlations all stay high. Means over whole cycles are used, or the cycle would drown them."""
    width = cycle or 1
    means = series[len(series) % width :].reshape(-1, width).mean(axis=1)
    if len(means) < 4 or np.ptp(means) <= 1e-9 * np.ptp(series):
        return False
    lags = max(1, min(len(means) // 8, 3 if cycle else 8))
    return bool(_correlations(means, lags).min() > min(_BAND / np.sqrt(len(means)), 0.6))

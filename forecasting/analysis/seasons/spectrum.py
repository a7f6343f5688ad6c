"""How much of a series' variance each cycle holds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import rfft
from scipy.signal import detrend

from ...arrays import Floats, Ints
from ...errors import CannotFitError
from ..checks import as_series


@dataclass(frozen=True)
class Periodogram:
    """One entry for each harmonic of the whole length, the slowest first."""

    periods: Floats
    power: Floats  # the squared amplitude, a² + b²
    shares: Floats  # of the variance

    def peaks(self, count: int) -> Ints:
        """The positions of the highest local peaks, the highest first."""
        around = np.pad(self.shares, 1)
        found = np.flatnonzero((self.shares > around[:-2]) & (self.shares >= around[2:]))
        return found[np.argsort(-self.shares[found], kind="stable")][:count]


def periodogram(values: ArrayLike, trend: bool = True) -> Periodogram:
    """With `trend`, a straight line is taken out first."""
    series = as_series(values, "A periodogram", 4)
    n, rest = len(series), detrend(series, type="linear" if trend else "constant")
    if np.ptp(rest) <= 1e-12 * np.abs(series).max():
        raise CannotFitError("A periodogram needs values that vary about their trend, and these do not.")
    harmonics = np.arange(1, n // 2 + 1)
    sides = np.where(2 * harmonics == n, 1, 2)
    power = (sides * np.abs(rfft(rest)[1:]) / n) ** 2
    return Periodogram(n / harmonics, power, power / sides / rest.var())

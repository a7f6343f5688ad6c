"""One round of the quasi-likelihood: sales as a weighted response on the log scale, about what is expected of them."""

from dataclasses import dataclass

import numpy as np

from ..analysis.local_means import quantile, window_mean, window_median
from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats, Mask
from ..frequency import Frequency
from .level import likeliest_stiffness, smooth_level
from .sharp import Residuals

_OUTLIER_DEVIATIONS = 3.0
_LEAST_NOISE = 0.02  # or made-up sales without noise would be fitted to their rounding
_PRIOR_NOISE, _PRIOR_POINTS = 0.25, 2  # a day's noise before any is seen, and how many days that belief is worth
_STIFFNESS = np.array([10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0])  # the noise's variance over that of a day's step
_RANGE = np.log([1e-3, 1e9])  # of expected sales, as a share of the series' mean
_KNEE_DEVIATIONS, _LEAST_KNEE = 2.0, 0.3  # beyond it a miss counts by its logarithm; a lower one would bias the mean
_GUESS_DAYS = 14  # on either side
_GUESS_CEILING = 4.0  # times the usual day
_WIDE_SHARE, _WIDE_TIMES = 0.05, 6  # a little of a far wider mean keeps the guess above zero in a gap


@dataclass(frozen=True)
class Linearised:
    response: Floats
    weights: Floats  # less for an outlier
    noise: float  # at unit weight
    stiffness: float

    def level(self, effect: Floats) -> Floats:
        """The level that goes with these summed terms, on the log scale."""
        return smooth_level(self.response - effect, self.weights, self.stiffness)

    def residuals(self, effect: Floats) -> Residuals:
        misses = self.response - effect - self.level(effect)
        return Residuals(self.weights * misses / self.noise, self.weights, self.stiffness**0.5)


def first_guess(adjusted: Floats, usable: Mask, frequency: Frequency) -> Floats:
    """Of the level, from sales without their weekday pattern."""
    reach = max(round(_GUESS_DAYS / frequency.days), 3)
    usual = np.maximum(window_median(adjusted, usable, reach), quantile(adjusted[usable & (adjusted > 0)], 0.5))
    capped = np.minimum(adjusted, _GUESS_CEILING * usual)
    near, wide = window_mean(capped, usable, reach), window_mean(capped, usable, _WIDE_TIMES * reach)
    return np.maximum(near + _WIDE_SHARE * (wide - near), np.exp(_RANGE[0]))


def linearise(
    sales: Floats, level: Floats, effect: Floats, usable: Mask, frequency: Frequency, spared: Mask | None = None
) -> Linearised:
    """About exp(level + effect). The `spared` periods are never taken for outliers."""
    logs, count = (level + effect).clip(*_RANGE), int(np.count_nonzero(usable))
    expected = np.exp(logs)
    weights = usable * expected ** (2 - VARIANCE_POWER)
    weights *= count / weights.sum()
    miss, root = sales / expected - 1, np.sqrt(weights)
    # Where most days sell nothing, a sale is far above the mean and still no outlier.
    odds_of_zero = count / np.count_nonzero(sales[usable]) - 1
    noise = max(robust_deviation((miss * root)[usable]), _LEAST_NOISE, odds_of_zero**0.5 if odds_of_zero > 1 else 0)
    tolerance = max(noise, odds_of_zero / 2)
    # Far above the expected value the straight line overshoots the logarithm that it stands for.
    knee = np.maximum(_KNEE_DEVIATIONS * tolerance / np.maximum(root, 1e-5), _LEAST_KNEE)
    far = np.flatnonzero(miss > knee)
    miss[far] = knee[far] + np.log((1 + miss[far]) / (1 + knee[far]))
    limit = _OUTLIER_DEVIATIONS * tolerance
    trusted = weights * limit / np.maximum(np.abs(miss) * root, limit)
    weights = trusted if spared is None else np.where(spared, weights, trusted)
    response = logs + miss
    stiffness = likeliest_stiffness(response - effect, weights, _STIFFNESS / frequency.days**1.5)
    return Linearised(response, weights, _allowing_for_few(noise, count, frequency), stiffness)


def _allowing_for_few(noise: float, points: int, frequency: Frequency) -> float:
    """A week of sales fits its own weekdays exactly, and so says nothing of the noise."""
    spare = max(points - (7 if frequency.unit == "day" else 1), 0)
    return ((points * noise**2 + _PRIOR_POINTS * _PRIOR_NOISE**2 / frequency.days) / (spare + _PRIOR_POINTS)) ** 0.5

"""One series' regression: sales = a wandering level × exp(terms), fitted by quasi-likelihood.

Level and terms are estimated together. Removing a moving average first would hide part of any effect
that lasts more than a few days, such as a two-week promotion.
"""

from dataclasses import dataclass

import numpy as np

from ..analysis.local_means import quantile, window_mean, window_median
from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats, Mask
from ..frequency import Frequency
from .level import likeliest_stiffness, smooth_level, surprises
from .pooling import Evidence, posterior

_OUTLIER_DEVIATIONS = 3.0
_LEAST_NOISE = 0.02
_PRIOR_NOISE = 0.25  # of a day
# The noise's variance over that of the level's step in one day.
_STIFFNESS = np.array([10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0])
_FLOOR = 1e-3  # of expected sales, as a share of the series' mean

Columns = tuple[Floats, Floats]
"""Dates by terms: those of the calendar, which all series share, and the series' own."""


@dataclass(frozen=True)
class Regression:
    """The fit, linearised, so that it can be finished with coefficients from anywhere."""

    evidence: Evidence
    response: Floats
    weights: Floats
    stiffness: float

    def level(self, effect: Floats) -> Floats:
        """The level that goes with these summed terms, on the log scale."""
        return smooth_level(self.response - effect, self.weights, self.stiffness)


def regress(
    sales: Floats, usable: Mask, columns: Columns, variance: Floats, start: Floats, special: Mask, frequency: Frequency
) -> Regression:
    """`sales` have a mean near 1, `start` is a rough weekday pattern, and `variance` the terms' prior (0: left out)."""
    shared, own = columns
    seen = np.concatenate([np.einsum("t,tj,tj->j", usable.astype(float), part, part) for part in columns])
    active = np.flatnonzero(seen * variance)
    of_shared, of_own = active[active < shared.shape[1]], active[active >= shared.shape[1]] - shared.shape[1]
    # What the level cannot absorb of each column is all that tells of its coefficient.
    # The last column holds the response, so that one product gives the precision and the score.
    unabsorbed = np.empty((len(sales), len(active) + 1))

    def fit(expected: Floats, effect: Floats, spared: Mask | None) -> Regression:
        response, weights, noise = _linearise(sales, expected, usable, spared)
        noise = _allowing_for_few(noise, int(usable.sum()), frequency)
        stiffness = likeliest_stiffness(response - effect, weights, _STIFFNESS / frequency.days**1.5)
        surprises(shared, of_shared, weights, stiffness, unabsorbed, 0)
        surprises(own, of_own, weights, stiffness, unabsorbed, len(of_shared))
        surprises(response.reshape(-1, 1), np.arange(1), weights, stiffness, unabsorbed, len(active))
        products = unabsorbed.T @ unabsorbed / noise**2
        return Regression(Evidence(active, products[:-1, :-1], products[-1, :-1]), response, weights, stiffness)

    # A holiday must first get the chance to explain its day before that day counts as an outlier.
    first = fit(_first_guess(sales / start, usable, frequency) * start, np.log(start), special)
    coefficients = posterior(first.evidence, np.zeros(len(variance)), variance).mean
    effect = shared @ coefficients[: shared.shape[1]] + own @ coefficients[shared.shape[1] :]
    expected = np.maximum(np.exp(np.minimum(first.level(effect) + effect, 20)), _FLOOR)
    return fit(expected, effect, None)


def _first_guess(adjusted: Floats, usable: Mask, frequency: Frequency) -> Floats:
    reach = max(round(14 / frequency.days), 3)
    ceiling = 4 * np.maximum(window_median(adjusted, usable, reach), quantile(adjusted[usable & (adjusted > 0)], 0.5))
    capped = np.minimum(adjusted, ceiling)
    return np.maximum(0.95 * window_mean(capped, usable, reach) + 0.05 * window_mean(capped, usable, 6 * reach), _FLOOR)


def _linearise(sales: Floats, expected: Floats, usable: Mask, spared: Mask | None) -> tuple[Floats, Floats, float]:
    """The working response and weights of one reweighting round, and the noise at unit weight."""
    weights = np.where(usable, expected ** (2 - VARIANCE_POWER), 0.0)
    weights /= weights[usable].mean()
    miss = sales / expected - 1
    size = np.abs(miss) * np.sqrt(weights)
    # Where most days sell nothing, a sale is far above the mean and still no outlier.
    odds_of_zero = usable.sum() / np.count_nonzero(sales[usable]) - 1
    noise = max(robust_deviation(size[usable]), _LEAST_NOISE, np.sqrt(odds_of_zero) if odds_of_zero > 1 else 0)
    tolerance = max(noise, odds_of_zero / 2)
    # Far above the expected value the straight line overshoots the logarithm that it stands for.
    knee = np.maximum(2 * tolerance / np.sqrt(np.maximum(weights, 1e-9)), 0.3)
    step = np.where(miss > knee, knee + np.log(np.maximum(1 + miss, 1e-9) / (1 + knee)), miss)
    trust = np.minimum(1, _OUTLIER_DEVIATIONS * tolerance / np.maximum(np.abs(step) * np.sqrt(weights), 1e-9))
    if spared is not None:
        trust[spared] = 1
    return np.log(expected) + step, weights * trust, noise


def _allowing_for_few(noise: float, points: int, frequency: Frequency) -> float:
    """A week of sales fits its own weekdays exactly, and so says nothing of the noise."""
    spare = max(points - (7 if frequency.unit == "day" else 1), 0)
    return float(np.sqrt((points * noise**2 + 2 * _PRIOR_NOISE**2 / frequency.days) / (spare + 2)))

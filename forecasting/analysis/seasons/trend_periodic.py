"""A straight line plus a periodic component: x = slope·(t − t̄) + level + g(season) + noise."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from ...arrays import Floats, Ints, Mask
from ...errors import CannotFitError
from ..checks import as_period, as_series
from ..sums import places_in_cycle, season_means


@dataclass(frozen=True)
class TrendPeriodic:
    """Time counts from 0, and season 0 is that of the first value. A season never seen has NaN for g and r."""

    length: int
    time: Ints  # of the values used
    middle: float  # t̄
    spread: float  # Σ (t − t̄)²
    slope: float
    level: float
    effects: Floats  # g, by season
    counts: Ints  # m, by season
    offsets: Floats  # r: the mean of t − t̄, by season
    residuals: Floats
    sigma: float  # with no allowance for what was fitted

    @cached_property
    def freedom(self) -> int:
        return len(self.time) - int(np.count_nonzero(self.counts)) - 1

    @property
    def unbiased_sigma(self) -> float:
        return self.sigma * (len(self.time) / self.freedom) ** 0.5

    @property
    def slope_error(self) -> float:
        return self.unbiased_sigma / self.spread**0.5

    @cached_property
    def slope_bias(self) -> float:
        """Σ (t − t̄) f(t) / Σ (t − t̄)²: the slope less that within the seasons, which the pattern cannot bend."""
        seen = self.counts > 0
        offsets = self.offsets[seen]
        weighted = self.counts[seen] * offsets
        return float(weighted @ self.effects[seen] / (self.spread - weighted @ offsets))

    @property
    def slope_unbiased(self) -> bool:
        return abs(self.slope_bias) <= self.slope_error + 1e-12 * abs(self.level)

    def margin(self, confidence: float = 0.95) -> float:
        """A confidence interval's half-width for weights whose squares add up to 1, by Student's t."""
        return float(stdtrit(self.freedom, (1 + confidence) / 2)) * self.unbiased_sigma

    def effect_half_widths(self, confidence: float = 0.95) -> Floats:
        squares = 1 / np.maximum(self.counts, 1) - 1 / len(self.time) - self.offsets**2 / self.spread
        return self.margin(confidence) * np.sqrt(np.maximum(squares, 0))

    def forecast(self, horizon: int) -> Floats:
        """A season never seen gets the line alone."""
        ahead = self.length + np.arange(horizon)
        return self.slope * (ahead - self.middle) + self.level + np.nan_to_num(self.effects)[ahead % len(self.effects)]

    def weights(self, horizon: int) -> Floats:
        """One row for each step ahead: the forecast is that row times the values used."""
        period, ahead = len(self.effects), self.length + np.arange(horizon)
        season = ahead % period
        alike = np.equal.outer(season, self.time % period) | (self.counts[season, None] == 0)
        lead = ahead - self.middle - np.nan_to_num(self.offsets)[season]
        return np.outer(lead, self.time - self.middle) / self.spread + alike / alike.sum(axis=1, keepdims=True)

    def expected_half_width(self, horizon: int, confidence: float = 0.95) -> Floats:
        """Of the large-sample interval for the expected value; a single period's sales scatter more widely."""
        return ndtri((1 + confidence) / 2) * self.sigma * np.sqrt((self.weights(horizon) ** 2).sum(axis=1))


def fit_trend_periodic(values: ArrayLike, period: int | None = 7, usable: Mask | None = None) -> TrendPeriodic:
    """The line by least squares, then each season's mean residual. It needs two cycles."""
    period = as_period(period)
    series = as_series(values, "Trend plus periodic component", max(2 * period, 3))
    time = np.arange(len(series)) if usable is None else np.flatnonzero(usable)
    n, x, season = len(time), series[time], places_in_cycle(time, period)
    counts = np.bincount(season, minlength=period)
    if n < (least := np.count_nonzero(counts) + 2):
        raise CannotFitError(f"Trend plus periodic component needs at least {least} usable points, and has {n}.")
    middle, level = float(time.sum() / n), float(x.sum() / n)
    centred = time - middle
    spread = float(centred @ centred)
    slope = float(centred @ (x - level)) / spread
    from_line = x - level - slope * centred
    effects, offsets = (np.where(counts, season_means(season, part, period), np.nan) for part in (from_line, centred))
    residuals = from_line - effects[season]
    sigma = float(residuals @ residuals / n) ** 0.5
    return TrendPeriodic(len(series), time, middle, spread, slope, level, effects, counts, offsets, residuals, sigma)

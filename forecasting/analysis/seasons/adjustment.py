"""Taking the weekday (or week, or month) pattern out of a series with gaps, spikes and steps."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...arrays import Floats, Ints, Mask
from ..sums import places_in_cycle, season_means

_IDLE_SHARE = 0.05  # a season that sells less than this share of the mean says nothing of the level
_FEW_CYCLES = 10
_MAX_STEPS = 4


@dataclass(frozen=True)
class Pattern:
    """value = level × factor + offset, season by season. A factor of 0 marks a season that does not sell."""

    factors: Floats
    offsets: Floats

    @classmethod
    def none(cls) -> "Pattern":
        return cls(np.ones(1), np.zeros(1))

    def adjust(self, time: Ints, values: Floats) -> tuple[Ints, Floats]:
        """The times of the seasons that sell, and their values as levels."""
        season = places_in_cycle(time, len(self.factors))
        selling = self.factors[season] > 0
        season = season[selling]
        return time[selling], (values[selling] - self.offsets[season]) / self.factors[season]

    def restore(self, time: Ints, levels: Floats) -> Floats:
        season = time % len(self.factors)
        return levels * self.factors[season] + self.offsets[season]


def fit_pattern(time: Ints, values: Floats, period: int) -> Pattern:
    """The additive or the multiplicative pattern, whichever fits better; none under two cycles."""
    if period == 1 or len(time) == 0 or time[-1] - time[0] + 1 < 2 * period:
        return Pattern.none()
    values = without_giants(values)
    like_sales = np.count_nonzero(values < 0) <= 0.05 * len(values) and values.sum() > 0
    season = places_in_cycle(time, period)
    means = season_means(season, values, period)
    selling = means > _IDLE_SHARE * values.mean() if like_sales else np.bincount(season, minlength=period) > 0
    if not selling.all():
        kept = selling[season]
        time, values, season = time[kept], values[kept], season[kept]

    if time[-1] - time[0] < _FEW_CYCLES * period:
        level = _line_and_steps(time, values, season, period)
    else:
        level = running_mean(values - means[season], int(selling.sum())) + means[selling].mean()
    offsets = season_means(season, values - level, period)
    additive = Pattern(selling * 1.0, offsets)
    level_means = season_means(season, level, period)
    if not like_sales or level_means[selling].min() <= 0:
        return additive
    factors = np.divide(means, level_means, out=np.zeros(period), where=selling)
    additive_misses, misses = values - level - offsets[season], values - level * factors[season]
    if additive_misses @ additive_misses <= misses @ misses:
        return additive
    return Pattern(factors / factors[selling].mean(), np.zeros(period))


def without_seasons(values: Floats, observed: Mask, period: int) -> tuple[Pattern, Floats, Mask]:
    """The pattern, the values as levels, and which of those are known."""
    seen = np.flatnonzero(observed)
    pattern = fit_pattern(seen, values[seen], period)
    time, adjusted = pattern.adjust(seen, values[seen])
    levels, usable = values.copy(), np.zeros(len(values), dtype=bool)
    levels[time], usable[time] = adjusted, True
    return pattern, levels, usable


def fill_gaps(values: Floats, usable: Mask, period: int) -> Floats:
    """The values with each unusable one estimated from its neighbours and its season."""
    if usable.all() or not usable.any():
        return values
    known, gaps = np.flatnonzero(usable), np.flatnonzero(~usable)
    pattern = fit_pattern(known, values[known], period)
    time, levels = pattern.adjust(known, values[known])
    filled = values.copy()
    filled[gaps] = pattern.restore(gaps, np.interp(gaps, time, running_mean(levels, 7)))
    return filled


def running_mean(values: Floats, window: int) -> Floats:
    return uniform_filter1d(values, min(window, len(values)), mode="reflect")


def without_giants(values: Floats, reach: float = 1.0) -> Floats:
    """A mistyped day is cut down to size; a peak season, which comes again, is not.

    `reach` is how far beyond the other values it may stay, in multiples of their range.
    """
    ordered, tail = np.sort(values), max(1, len(values) // 100)
    if len(values) <= 2 * tail + 1:
        return values
    low, high = ordered[tail], ordered[-1 - tail]
    return np.clip(values, low - reach * (high - low), high + reach * (high - low)) if high > low else values


def _line_and_steps(time: Ints, values: Floats, season: Ints, period: int) -> Floats:
    """The level as a line with a few steps, fitted together with the seasons.

    With few cycles a moving average would leave part of each step in the pattern, to come back as a false step in
    every other cycle.
    """
    n = len(time)
    members = (season[:, None] == np.unique(season)) * 1.0
    columns = np.column_stack([time - time[0], np.tri(n, n, -1)[:, :-1], values])
    within = columns - members @ (members.T @ columns / members.sum(axis=0)[:, None])
    left, chosen = within.copy(), [0]
    for _ in range(_MAX_STEPS):
        last = left[:, chosen[-1]].copy()
        left -= np.outer(last, last @ left / max(last @ last, 1e-9))
        gains = (left[:, -1] @ left[:, :-1]) ** 2 / np.maximum((left[:, :-1] ** 2).sum(axis=0), 1e-9)
        best = int(np.argmax(gains >= gains.max() * (1 - 1e-9)))
        freedom = n - members.shape[1] - len(chosen) - 1
        rest = max(left[:, -1] @ left[:, -1] - gains[best], 1e-20 * (values @ values))
        if gains[best] * freedom <= 3 * np.log(n) * rest:
            break
        chosen.append(best)
    level = columns[:, chosen] @ np.linalg.lstsq(within[:, chosen], within[:, -1])[0]
    return level + values.mean() - level.mean()

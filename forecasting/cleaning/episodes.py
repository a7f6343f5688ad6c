"""Surges and slumps that happened once, such as panic buying. They must not be learnt as a season."""

import numpy as np

from ..analysis.local_means import quantile, runs, window_mean, window_median
from ..arrays import Floats, Ints, Mask
from ..calendars.calendar import Calendar

_SURGE = np.log(1.3)
_DEVIATIONS = 4.0
_ECHO = 0.3  # of its size: so much in another year makes an episode a habit


def one_off_episodes(adjusted: Floats, usable: Mask, planned: Mask, calendar: Calendar) -> Mask:
    """`adjusted` is sales without the weekday pattern; `planned` marks the user's events and offers."""
    known, period_days = len(adjusted), calendar.frequency.days
    result = np.zeros(known, dtype=bool)
    year, reach = round(365 / period_days), int(3 / period_days)
    # The peak of a holiday or an offer is no episode, even if it was seen only once.
    plain = usable & ~planned & ~(calendar.near_occasion[:known] & (period_days < 28))
    if usable.sum() < year / 2 or not adjusted[plain].any():
        return result
    near = np.log(window_mean(adjusted, plain, reach) + 0.2 * adjusted[usable].mean())
    excess = near - window_median(near, usable, max(round(60 / period_days), 2))
    limit = max(_SURGE, _DEVIATIONS * 1.48 * quantile(np.abs(excess[usable]), 0.5))
    well_seen = window_mean(plain.astype(float), usable, reach) > 0.7
    striking = np.append(0, np.cumsum(well_seen & (np.abs(excess) >= limit)))
    count = 0
    for start, stop in runs(np.abs(excess) > limit / 2).tolist():
        size = excess[start:stop]
        is_over = stop < known - reach
        if not is_over or striking[stop] == striking[start] or planned[start:stop].mean() > 0.5:
            continue
        if not _recurs(excess, start, stop, year, calendar.feast[:known]):
            result[start:stop], count = True, count + 1
            payback = slice(stop, min(2 * stop - start - 2 * reach, known - 2 * reach - 1))
            result[payback] |= size.mean() > 0 and excess[payback].sum() < 0  # what was hoarded is not bought again
    return result & (count <= 2 + 2 * known / year)  # more than that, and it is how the series sells


def _recurs(excess: Floats, start: int, stop: int, year: int, feast: Ints) -> bool:
    others = [excess[at : at + stop - start] for at in (start - year, start + year) if 0 <= at < len(excess)]
    if (feast[start:stop] > 0).mean() > 0.5:
        same, elsewhere = feast == feast[start:stop].max(), np.abs(np.arange(len(excess)) - start) > year / 2
        if (same & elsewhere).sum() < 0.8 * (same & ~elsewhere).sum():
            return True  # the one Christmas or Easter that was seen whole
        others.append(excess[same & elsewhere])
    size = excess[start:stop].mean()
    return any(other.mean() * size > _ECHO * size**2 for other in others)

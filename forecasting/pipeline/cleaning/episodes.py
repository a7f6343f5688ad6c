"""Surges and slumps that happened once, such as panic buying. They must not be learnt as a season."""

import numpy as np

from ...analysis.local_means import quantile, runs, window_mean, window_median
from ...arrays import Floats, Mask
from ...frequency import Frequency

_SURGE = np.log(1.3)
_DEVIATIONS = 4.0


def one_off_episodes(adjusted: Floats, usable: Mask, explained: Mask, frequency: Frequency) -> Mask:
    """`adjusted` is sales without the weekday pattern; `explained` marks the events and offers that move sales."""
    result = np.zeros(len(adjusted), dtype=bool)
    year = round(365 / frequency.days)
    if usable.sum() < year / 2:
        return result
    reach = int(3 / frequency.days)
    floor = 0.2 * adjusted[usable].mean()
    near = np.log(window_mean(adjusted, usable, reach) + floor)
    excess = near - window_median(near, usable, max(round(60 / frequency.days), 2))
    limit = max(_SURGE, _DEVIATIONS * 1.48 * quantile(np.abs(excess[usable]), 0.5))
    for start, stop in runs(np.abs(excess) > limit / 2):
        size = excess[start:stop]
        is_over = stop < len(excess) - reach
        if not is_over or np.abs(size).max() < limit or explained[start:stop].mean() > 0.5:
            continue
        others = [excess[at : at + stop - start] for at in (start - year, start + year) if 0 <= at < len(excess)]
        result[start:stop] = not any(other.mean() / size.mean() > 0.3 for other in others)
    return result

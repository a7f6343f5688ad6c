"""Surges and slumps that happened once, such as panic buying. They must not be learnt as a season."""

import numpy as np

from ..analysis.local_means import quantile, runs, window_mean, window_median
from ..analysis.noise import MEDIAN_TO_DEVIATION
from ..arrays import Floats, Mask
from ..calendars.calendar import Calendar

_SURGE = np.log(1.3)
_DEVIATIONS = 4.0
_ECHO = 0.3  # of its size: so much in another year makes an episode a habit
_NEAR_DAYS, _USUAL_DAYS = 3, 60  # on either side: the week around a day is compared with the months around it
_OFFSET = 0.2  # of mean sales, or every empty week of a slow seller would be a slump
_WELL_SEEN = 0.7  # of that week's days
_MOST_A_YEAR = 2  # more than that, and it is how the series sells
_OF_CAMPAIGNS = 1 / 3  # if so many have an episode beside them, it is their run-up or the dip after them
_SEEN_WHOLE = 0.8  # of a feast's days


def one_off_episodes(adjusted: Floats, usable: Mask, planned: Mask, calendar: Calendar) -> Mask:
    """`adjusted` is sales without the weekday pattern; `planned` marks the user's events and offers."""
    known, period_days = len(adjusted), calendar.frequency.days
    result = np.zeros(known, dtype=bool)
    year, reach = round(365 / period_days), int(_NEAR_DAYS / period_days)
    # The peak of a holiday or an offer is no episode, even if it was seen only once.
    plain = usable & ~planned & ~(calendar.near_occasion[:known] & (calendar.frequency.unit != "month"))
    if usable.sum() < year / 2 or not adjusted[plain].any():
        return result
    near = np.log(window_mean(adjusted, plain, reach) + _OFFSET * adjusted[usable].mean())
    stride = reach + 1  # neighbours share most of their week, so some of them give the same median for less
    some = usable & (np.cumsum(usable) % stride == 0)
    wide = max(round(_USUAL_DAYS / period_days / stride), 2)
    usual = window_median(near, some, wide)
    # The first months have no days before them. There all is usual from a flat start to the slope carried back: else a
    # steep season would be a slump, or the time before a step a surge.
    if (centre := int(np.searchsorted(np.cumsum(some), wide + 1))) < known / 2:
        sloping = 2 * usual[centre] - usual[2 * centre : centre : -1]
        usual[:centre] = near[:centre].clip(np.minimum(usual[:centre], sloping), np.maximum(usual[:centre], sloping))
    excess = near - usual
    size = np.abs(excess)
    limit = max(_SURGE, _DEVIATIONS * MEDIAN_TO_DEVIATION * quantile(size[usable], 0.5))
    if size.max() < limit:
        return result
    striking = np.append(0, np.cumsum((window_mean(1.0 * plain, usable, reach) > _WELL_SEEN) & (size >= limit)))
    spells = runs(size > limit / 2)
    spells = spells[(spells[:, 1] < known - reach) & (striking[spells[:, 1]] > striking[spells[:, 0]])]
    beside = [planned[max(start - 1, 0) : stop + 1].any() for start, stop in spells.tolist()]
    with_campaigns = sum(beside) >= max(2, _OF_CAMPAIGNS * len(runs(planned)))
    count = 0
    for (start, stop), is_beside in zip(spells.tolist(), beside, strict=True):
        explained = (is_beside and with_campaigns) or planned[start:stop].mean() > 0.5
        if not explained and not _recurs(excess, start, stop, year, calendar.feast[:known]):
            result[start:stop], count = True, count + 1
            # What was hoarded is not bought again.
            payback = slice(stop, min(2 * stop - start - 2 * reach, known - 2 * reach - 1))
            result[payback] |= excess[start:stop].mean() > 0 and excess[payback].sum() < 0
    return result & (count <= _MOST_A_YEAR * (1 + known / year))


def _recurs(excess: Floats, start: int, stop: int, year: int, feast: np.ndarray) -> bool:
    others = [excess[at : at + stop - start] for at in (start - year, start + year) if 0 <= at < len(excess)]
    if len(names := feast[start:stop][feast[start:stop] != ""]) > (stop - start) / 2:
        same, elsewhere = feast == names[len(names) // 2], np.abs(np.arange(len(excess)) - start) > year / 2
        if (same & elsewhere).sum() < _SEEN_WHOLE * (same & ~elsewhere).sum():
            return True  # the one feast that was seen whole
        others.append(excess[same & elsewhere])
    size = excess[start:stop].mean()
    return any(other.mean() * size > _ECHO * size**2 for other in others)

"""Silences that come back every year: a summer break, or the months in which a group is out of season."""

from math import comb

import numpy as np

from ..analysis.local_means import runs
from ..arrays import Dates, Floats, Ints, Mask
from ..calendars.calendar import Calendar
from .zeros import nearly_always_sells

OFF_SEASON_DAYS = 56  # a group's longer silence is no break
_LEAST_BREAK_DAYS = 5  # fewer are the closed days of a holiday
_SHIFT_DAYS = 7  # a break may begin so much later than it did
_BY_CHANCE = 0.1
_HARDLY_CHANCE = 0.003


def yearly_breaks(values: Floats, excused: Mask, calendar: Calendar, longest_days: int = OFF_SEASON_DAYS) -> Mask:
    """Over the past and the horizon: the silences that fell at the same time in the last two years.

    `excused` marks the periods whose silence has a known cause.
    """
    known, frequency = len(values), calendar.frequency
    none, sold = np.zeros(len(calendar.dates), dtype=bool), values > 0
    year = 364 if frequency.unit == "day" else frequency.season
    if known <= year + 2 * (frequency.unit == "day") or sold.all():
        return none
    gaps = runs(~sold)
    days = (gaps[:, 1] - gaps[:, 0]) * frequency.days
    silent = none.copy()
    for start, stop in gaps[(days >= _LEAST_BREAK_DAYS) & (days < longest_days) & (gaps[:, 0] > 0)].tolist():
        silent[start:stop] = not excused[start:stop].all()
    if not silent.any():
        return none

    # A break keeps either its weekdays or its dates.
    ways = [np.arange(len(none)) - year, *([same_date_earlier(calendar.dates, 1)] if frequency.unit == "day" else [])]
    agreement = [_agreement(silent[:known], earlier[:known], year) for earlier in ways]
    if max(agreement) <= 0.5:  # among many stock-outs, two will meet by chance
        return none
    grace = int(_SHIFT_DAYS / frequency.days) + 1
    found = np.array([_repeated(silent, earlier, known, grace) for earlier in ways])
    likelier = found[np.equal(agreement, max(agreement))].all(axis=0)
    result = found.all(axis=0) | likelier & ~calendar.has_occasion  # 23 December is not closed on a guess
    if not result.any():
        return none
    miss = len(runs(~sold[~excused])) / sold.sum()
    no_chance = miss < 1 and miss ** np.diff(runs(result)).max() < 1e-4
    rest = values[~silent[:known] & ~excused & (values >= 0)]
    return result if no_chance or (miss < 0.15 and nearly_always_sells(rest) and not _few_units(rest)) else none


def _few_units(sales: Floats) -> bool:
    """Whether the same few amounts keep coming, as they do where a period may sell nothing by chance."""
    return len(np.unique(sales)) < min(0.7 * len(sales), 12)


def same_date_earlier(dates: Dates, years: int) -> Ints:
    """For each of consecutive days, the position of its date so many years before; negative before the first."""
    months = dates.astype("datetime64[M]")
    return ((months - 12 * years).astype("datetime64[D]") + (dates - months) - dates[0]).astype(int)


def _agreement(silent: Mask, earlier: Ints, year: int) -> float:
    """The share of the last two years' silence that both have."""
    paired = np.flatnonzero(earlier >= 0)[-year:]
    now, then = silent[paired], silent[earlier[paired]]
    return float(2 * (now & then).sum() / max(now.sum() + then.sum(), 1))


def _repeated(silent: Mask, earlier: Ints, known: int, grace: int) -> Mask:
    """`earlier` leads from each period to its like a year before."""
    last_year = silent[np.maximum(earlier, 0)] & (earlier >= 0)
    again = silent & last_year
    result = again.copy()
    result[earlier[again]] = True
    for period in range(known, len(result)):
        result[period] = again[period] = again[earlier[period]]
    if again[known - 1]:  # a break that is under way ends as it did last year
        result[known:] |= np.logical_and.accumulate(last_year[known:])
    elif last_year[known - grace : known].all() and not silent[known - 1]:  # it is overdue, and sales go on
        result[known:] &= ~np.logical_and.accumulate(result[known:])
    return result


def months_out_of_season(values: Floats) -> Mask:
    """A season of a few months has too few sales for any one gap to be improbable, but the years agree."""
    result, sold = np.zeros(len(values), dtype=bool), values > 0
    if len(sold) <= 12 or sold.all():
        return result
    now, then = sold[12:][-24:], sold[:-12][-24:]
    pairs, drawn, selling, both = len(now), int(now.sum()), int(then.sum()), int((now & then).sum())
    as_alike = sum(comb(selling, k) * comb(pairs - selling, drawn - k) for k in range(both, min(drawn, selling) + 1))
    # Where few months can be compared, it is enough that each year's sales form one block.
    in_blocks = sold.sum() >= 5 and len(runs(sold)) == 2 and np.diff(runs(~sold)).max() >= 4
    chance = as_alike / comb(pairs, drawn)
    if chance > _HARDLY_CHANCE and (_few_units(values[sold]) or (chance > _BY_CHANCE and not in_blocks)):
        return result
    if (now != then).sum() > 0.4 * min(both, (~now & ~then).sum()):
        return result
    month = np.arange(len(sold)) % 12
    idle = np.bincount(month[-36:], sold[-36:], 12) == 0
    if (idle & np.roll(idle, 1)).any():
        for start, stop in runs(~sold).tolist():
            # A silence of a year or more has missed its season.
            result[start:stop] = stop - start < 12 and idle[month[start:stop]].any()
    return result

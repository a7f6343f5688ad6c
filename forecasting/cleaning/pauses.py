"""Silences that come back every year: a summer break, or the months in which a group is out of season."""

from math import comb

import numpy as np

from ..analysis.local_means import runs
from ..arrays import Floats, Ints, Mask
from ..calendars.calendar import Calendar
from .zeros import nearly_always_sells

OFF_SEASON_DAYS = 56  # a group's longer silence is no break
_LEAST_BREAK_DAYS = 5  # fewer are the closed days of a holiday
_SHIFT_DAYS = 7  # a break may begin so much later than it did
_FORTNIGHT = 14
_LEAST_AGREEMENT = 0.5  # of two years' silence; among many stock-outs, two will meet by chance
_NO_CHANCE = 1e-4  # of so long a silence; a shorter break counts only in a series that seldom misses a sale
_SELDOM = 0.15
_FEW_AMOUNTS, _DISTINCT_SHARE = 12, 0.7
# The chance that two years' months agree so well: enough where sales come in blocks or in many amounts, and anywhere.
_BY_CHANCE, _HARDLY_CHANCE = 0.1, 0.003
_BLOCK_SALES, _BLOCK_GAP = 5, 4  # months
_MOST_DISAGREEING = 0.4  # against the months on which the years agree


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
    ways = [np.arange(len(none)) - year, *([calendar.year_earlier] if frequency.unit == "day" else [])]
    agreement = [_agreement(silent[:known], earlier[:known], year) for earlier in ways]
    if max(agreement) <= _LEAST_AGREEMENT:
        return none
    grace = int(_SHIFT_DAYS / frequency.days) + 1
    found = np.array([_repeated(silent, earlier, known, grace) for earlier in ways])
    likelier = found[np.equal(agreement, max(agreement))].all(axis=0)
    result = found.all(axis=0) | likelier & ~calendar.has_occasion  # 23 December is not closed on a guess
    if not result.any():
        return none
    miss = len(runs(~sold[~excused])) / sold.sum()
    no_chance = miss < 1 and miss ** np.diff(runs(result)).max() < _NO_CHANCE
    rest = values[~silent[:known] & ~excused & (values >= 0)]
    return result if no_chance or (miss < _SELDOM and nearly_always_sells(rest) and not _few_units(rest)) else none


def yearly_dates(closed: Mask, calendar: Calendar) -> Mask:
    """Single dates with no occasion, such as a stocktaking day, that were closed two years running."""
    lone = np.zeros(len(calendar.dates), dtype=bool)
    lone[: len(closed)] = closed & ~calendar.has_occasion[: len(closed)]
    lone[_FORTNIGHT : len(closed)] &= ~closed[:-_FORTNIGHT]  # two closed weekdays would meet by chance
    return _repeated(lone, calendar.year_earlier, len(closed), 1) if len(closed) > 365 and lone.any() else lone & False


def _few_units(sales: Floats) -> bool:
    """Whether the same few amounts keep coming, as they do where a period may sell nothing by chance."""
    return len(np.unique(sales)) < min(_DISTINCT_SHARE * len(sales), _FEW_AMOUNTS)


def _agreement(silent: Mask, earlier: Ints, year: int) -> float:
    """The share of the last two years' silence that both have, beyond chance (Cohen's kappa)."""
    paired = np.flatnonzero(earlier >= 0)[-year:]
    now, then = silent[paired], silent[earlier[paired]]
    shared, by_chance = 2 * (now & then).sum() / max(now.sum() + then.sum(), 1), silent[-2 * year :].mean()
    return float((shared - by_chance) / max(1 - by_chance, 1 / year))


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
    in_blocks = sold.sum() >= _BLOCK_SALES and len(runs(sold)) == 2 and np.diff(runs(~sold)).max() >= _BLOCK_GAP
    chance = as_alike / comb(pairs, drawn)
    if chance > _HARDLY_CHANCE and (_few_units(values[sold]) or (chance > _BY_CHANCE and not in_blocks)):
        return result
    if (now != then).sum() > _MOST_DISAGREEING * min(both, (~now & ~then).sum()):
        return result
    month = np.arange(len(sold)) % 12
    idle = np.bincount(month[-36:], sold[-36:], 12) == 0
    if (idle & np.roll(idle, 1)).any():
        for start, stop in runs(~sold).tolist():
            # A silence of a year or more has missed its season.
            result[start:stop] = stop - start < 12 and idle[month[start:stop]].any()
    return result

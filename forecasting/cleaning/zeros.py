"""Finding the zeros that chance does not explain."""

from dataclasses import dataclass

import numpy as np

from ..analysis.local_means import quantile, runs, window_mean, window_median
from ..arrays import Floats, Ints, Mask

SLOW_SHARE = 0.45  # of days with a sale
_IMPROBABLE = 5e-4
_NEIGHBOURS = 60  # sales on either side of a gap that say how often the series sells there
_LEAST_SALES = 4
_NEARLY_ALWAYS = 0.85  # of the periods
_WORST_DAYS, _FAR_FROM_ZERO = 0.03, 0.3  # where even this quantile sells so much of the usual, a zero is no chance
_USUAL_REACH = 14
_WEEKS_RUNNING = 3
_TRADING = 0.25  # a weekday that sells so often, against the best one, shows how often a trading day misses
_SELDOM_MISSED, _HARDLY_EVER = 0.2, 0.15  # where those miss so seldom, a weekday that sells so seldom is idle
_PRIOR_WEEKS = 3  # for which the other weekdays' misses count as its own


@dataclass(frozen=True)
class IdleWeekdays:
    past: Mask
    now: tuple[int, ...]  # the weekdays that are idle at present


def nearly_always_sells(values: Floats) -> bool:
    positive = values[values > 0]
    if len(positive) < max(_LEAST_SALES + 1, _NEARLY_ALWAYS * len(values)):
        return False
    ratios = positive / window_median(positive, positive > 0, _USUAL_REACH)
    return quantile(ratios, _WORST_DAYS) > _FAR_FROM_ZERO * quantile(ratios, 0.5)


def idle_weekdays(sold: Mask, observed: Mask, weekday: Ints) -> IdleWeekdays:
    """The stretches in which a weekday never sells although its week does."""
    past, now = np.zeros(len(sold), dtype=bool), []
    if sold[observed].all():
        return IdleWeekdays(past, ())
    week_sold = window_mean(sold.astype(float), np.ones(len(sold)), 3) > 0
    week_sold[-3:] |= sold[-7:].any()
    counted = observed & week_sold
    counts, sales = np.bincount(weekday, counted, 7), np.bincount(weekday, counted & sold, 7)
    rates = sales / np.maximum(counts, 1)
    if not rates.any():
        return IdleWeekdays(past, ())
    usual_miss = 1 - quantile(rates[rates > _TRADING * rates.max()], 0.5)
    for day in np.flatnonzero(counts - sales >= 2).tolist():
        days = np.flatnonzero(counted & (weekday == day))
        idle = _idle_stretches(sold[days], usual_miss)
        past[days[idle]] = True
        if idle[-2:].all():
            now.append(day)
    return IdleWeekdays(past, tuple(now))


def _idle_stretches(sold: Mask, usual_miss: float) -> Mask:
    idle, sales = np.zeros(len(sold), dtype=bool), np.count_nonzero(sold)
    if usual_miss < _SELDOM_MISSED and sales < _HARDLY_EVER * len(sold):
        return ~sold | (np.arange(len(sold)) == len(sold) - 1) & ~sold[-2]  # one special opening changes nothing
    stretches = runs(~sold).tolist()
    miss = max((len(stretches) - 1 + _PRIOR_WEEKS * usual_miss) / (sales + _PRIOR_WEEKS), usual_miss)
    for start, stop in stretches:
        if stop - start >= _WEEKS_RUNNING and miss ** (stop - start) < _IMPROBABLE:
            idle[start:stop] = True
    return idle


def unexplained_gaps(sold: Mask, planned: Mask) -> Ints:
    """The improbable gaps that are so also among periods of their own kind: some goods sell on offer alone."""
    gaps = _improbable_gaps(sold)
    if not (len(gaps) and planned.any()):
        return gaps
    confirmed = np.zeros(len(sold), dtype=bool)
    for alike in (np.flatnonzero(planned), np.flatnonzero(~planned)):
        for start, stop in _improbable_gaps(sold[alike]).tolist():
            confirmed[alike[start:stop]] = True
    return gaps[[confirmed[start:stop].any() for start, stop in gaps.tolist()]]


def _improbable_gaps(sold: Mask) -> Ints:
    """The start and stop of each run of zeros that is too long for how often the series sells around it."""
    gaps = runs(~sold)
    sales = int(sold.sum())
    if sales < _LEAST_SALES:
        return gaps[:0]
    lengths, sales_before = gaps[:, 1] - gaps[:, 0], np.concatenate([[0], np.cumsum(sold)])[gaps[:, 0]]
    low, high = np.maximum(sales_before - _NEIGHBOURS, 0), np.minimum(sales_before + _NEIGHBOURS, sales)
    first, last = np.searchsorted(sales_before, low), np.searchsorted(sales_before, high, side="right")
    others, nearby_sales = last - first - 1, high - low
    # A gap counts for no more than the number of gaps makes likely, or one long gap would hide another.
    counted = np.minimum(lengths, 4 / (1 - others / (nearby_sales + 2)) ** 2 - 3)
    running = np.concatenate([[0], np.cumsum(counted)])
    zeros = running[last] - running[first] - counted
    rarity = np.log((zeros + nearby_sales + 2) / (zeros + 1))
    chance = (1 + lengths * rarity / nearby_sales) ** -nearby_sales  # the rate itself rests on these few sales
    return gaps[chance * np.maximum(others, 1) < _IMPROBABLE]  # among many gaps, one is long by chance

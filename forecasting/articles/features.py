"""What the trees are told of an article at an origin, and of a block of periods ahead. None of it has a unit."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from .demand import Demand
from .effects import Effects
from .rates import GAP_SURPRISE, Rates

_DELISTED = (28, 3, 10.0)  # the least days and periods of silence, and its least surprise
_LONGEST_SILENCE_DAYS = 365  # after which even the slowest article is delisted
_PRIOR_SALES = 0.5  # what the rate of a new article's relatives is worth, in its own sales
ELSEWHERE = 7  # figures of an article in the sample's stores


@dataclass(frozen=True)
class Standing:
    """Articles by origins."""

    rates: Rates
    listed: Mask  # it has sold, and is not delisted
    base: Floats  # its sales in a period whose factors are all 1
    doubt: Floats  # the variance of the base's logarithm, for want of sales
    ratios: Floats  # each fading mean over the base, along the last axis

    @property
    def in_gap(self) -> Mask:
        return self.rates.surprise > GAP_SURPRISE


def standing_of(rates: Rates, period_days: float, size: Floats | None = None) -> Standing:
    """`size` is how each article's sales stand to its group's usual article elsewhere, or NaN."""
    days, periods, surprise = _DELISTED
    silent = rates.silence * period_days
    delisted = (silent > days) & (rates.silence >= periods) & (rates.surprise > surprise)
    listed = (rates.age > 0) & ~delisted & (silent < _LONGEST_SILENCE_DAYS)
    own = rates.sold[..., 3] / np.maximum(rates.exposure[..., 3], 1e-12)
    expected = _usual(own, listed) * (1 if size is None else np.exp(np.nan_to_num(size)))
    # The prior is worth little where the article's own sales plainly differ from it, as kilograms do from pieces.
    prior = _PRIOR_SALES * rates.dispersion / np.maximum(np.maximum(expected, own / 3), 1e-12)
    prior = np.minimum(prior, rates.exposure[..., 3] + 1)
    slow = (rates.sold[..., 3] + prior * np.clip(expected, own / 3, own * 3)) / (rates.exposure[..., 3] + prior + 1e-12)
    weight = (_PRIOR_SALES * rates.dispersion / np.maximum(slow, 1e-12))[..., np.newaxis]
    means = (rates.sold + weight * slow[..., np.newaxis]) / (rates.exposure + weight)
    base = means[..., 1:4].mean(axis=-1)
    doubt = rates.dispersion / (rates.sold[..., 2:4].mean(axis=-1) + 2 * rates.dispersion)
    return Standing(rates, listed, base * listed, doubt, means / np.maximum(base, 1e-12)[..., np.newaxis])


def _usual(rate: Floats, listed: Mask) -> Floats:
    """The geometric mean of the listed articles' rates, at each origin."""
    return np.exp((np.log(np.maximum(rate, 1e-12)) * listed).sum(axis=0) / np.maximum(listed.sum(axis=0), 1))


def evidence_for_elsewhere(now: Standing) -> Floats:
    """Articles by origins by sums, which are added over stores and then go to `elsewhere`."""
    weight = now.base / now.rates.dispersion
    size = np.log(np.maximum(now.base, 1e-12) / _usual(now.base, now.listed))
    sums = [weight * now.ratios[..., h] for h in (0, 1, 2, 4)]
    sums += [weight, now.listed * size, now.listed, now.listed & now.in_gap, now.rates.age > 0]
    return np.stack(sums, axis=-1, dtype=np.float32)


def elsewhere(sums: Floats) -> Floats:
    *recent, weight, size, listed, in_gap, ever = np.moveaxis(sums, -1, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.stack([size / listed, *(part / weight for part in recent), in_gap / listed, listed / ever], axis=-1)


def block_features(
    demand: Demand, effects: Effects, now: Standing, others: Floats, cases: tuple[Ints, Ints], at: Ints, span: Ints
) -> Floats:
    """One row for each case: an article and an origin. `at` is that origin's period, and `span` the block's edges."""
    rates, (article, origin) = now.rates, cases
    weight = now.base / rates.dispersion
    in_group = (weight[..., np.newaxis] * now.ratios[..., :3]).sum(axis=0) / (weight.sum(axis=0) + 1e-9)[:, np.newaxis]
    start, stop = at + span[0], at + span[1]
    middle, last = (start + stop - 1) // 2, at - 1
    lift = block_sums(effects.lift, article, start, stop) / (stop - start)
    recent = np.maximum(at - round(demand.scales.half_lives[1]), 0)
    columns = [
        *now.ratios[cases].T,
        *in_group[origin].T,
        *others[cases].T,
        *(part[cases] for part in (weight, rates.selling, rates.surprise, rates.silence, rates.age)),
        *(part[cases] for part in (rates.in_gaps, rates.since_gap)),
        span[0],
        lift,
        lift * (at - recent) / block_sums(effects.lift, article, recent, at),
        effects.season[article, effects.weeks[middle]],
        *_price_ratios(demand, article, middle, last),
    ]
    return np.stack(columns, axis=1, dtype=np.float32)


def _price_ratios(demand: Demand, article: Ints, middle: Ints, last: Ints) -> list[Floats]:
    prices = demand.given.prices
    if prices is None:
        return [np.full(len(article), np.nan)] * 3
    earlier = np.maximum(last - round(demand.scales.half_lives[2]), 0)
    ahead, now = prices[article, middle], prices[article, last]
    return [ahead / now, now / prices[article, earlier], ahead / np.maximum.accumulate(prices, axis=1)[article, last]]


def block_sums(values: Floats, article: Ints, start: Ints, stop: Ints) -> Floats:
    sums = np.zeros(len(article))
    for step in range(int((stop - start).max(initial=0))):
        sums += values[article, np.minimum(start + step, stop - 1)] * (start + step < stop)
    return sums

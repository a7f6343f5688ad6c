"""What the trees are told of an article at an origin, and of a block of periods ahead. None of it has a unit."""

import numpy as np

from ..arrays import Floats, Ints
from .demand import Demand
from .effects import Effects
from .standing import Standing


def block_features(
    demand: Demand, effects: Effects, now: Standing, others: Floats, cases: tuple[Ints, Ints], at: Ints, span: Ints
) -> Floats:
    """One row for each case: an article and an origin. `at` is that origin's period, and `span` the block's edges."""
    rates, (article, _) = now.rates, cases
    weight = now.base / rates.dispersion
    start, stop = at + span[0], at + span[1]
    middle, last = (start + stop - 1) // 2, at - 1
    lift = block_sums(effects.lift, article, start, stop) / (stop - start)
    recent = np.maximum(at - round(demand.scales.half_lives[1]), 0)
    columns = [
        *now.ratios[cases].T,
        *others[cases].T,
        *(part[cases] for part in (weight, rates.selling, rates.surprise, rates.silence, rates.in_gaps)),
        *(np.fmin(part[cases], 2 * demand.scales.steady) for part in (rates.age, rates.since_gap)),
        span[0],
        lift,
        lift * (at - recent) / block_sums(effects.lift, article, recent, at),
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

"""How each article stands at an origin: its base rate, whether it is listed, and how it does in other stores."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from .demand import Demand
from .rates import GAP_SURPRISE, Rates

_DELISTED = (28, 3, 10.0)  # the least days and periods of silence, and its least surprise
_LONGEST_SILENCE_DAYS = 365  # after which even the slowest article is delisted
_PRIOR_SALES = 0.5  # what a guess at an article's rate is worth, in its own sales
_PRIOR_SALES_ELSEWHERE = 4.0  # what is added for a new article that other stores sell
_FARTHEST_PRIOR = 3.0  # times the article's own rate, since its group may mix kilograms and pieces
_FEW_ARTICLES = 20  # with so many, half of what a group's articles do together is put down to the group
_STEP_SIGNIFICANCE = 9.0  # in variances; lower follows a step sooner, and a short burst too
_JUST_BACK = 7  # periods after a gap
_TINY = 1e-12


@dataclass(frozen=True)
class Standing:
    """Articles by origins."""

    rates: Rates
    listed: Mask  # it has sold, and is not delisted
    base: Floats  # its sales in a period whose factors are all 1
    doubt: Floats  # the variance of the base's logarithm, for want of sales
    ratios: Floats  # each fading mean over the base, and against its group's; along the last axis


def standing_of(demand: Demand, rates: Rates, size: Floats | float = np.nan) -> Standing:
    """`size` is the logarithm of how each article's sales stand to its group's usual article elsewhere, or NaN."""
    (days, periods, surprise), silent = _DELISTED, rates.silence * demand.frequency.days
    delisted = (silent > days) & (rates.silence >= periods) & (rates.surprise > surprise)
    listed = (rates.age > 0) & ~delisted & (silent < _LONGEST_SILENCE_DAYS)

    own = np.maximum(rates.slow_mean, _TINY)
    guess = np.clip(_usual(own, listed) * np.exp(np.nan_to_num(size)), own / _FARTHEST_PRIOR, own * _FARTHEST_PRIOR)
    worth = _PRIOR_SALES + _PRIOR_SALES_ELSEWHERE * np.isfinite(size) * np.exp(-rates.age / demand.scales.steady)
    prior = worth * rates.dispersion / np.maximum(guess, own)
    drawn = 1 + (guess / own - 1) * prior / (prior + rates.exposure[..., 3])
    slow = _PRIOR_SALES * rates.dispersion[..., np.newaxis]
    means = drawn[..., np.newaxis] * (rates.sold + slow) / (rates.exposure + slow / own[..., np.newaxis])

    base = means[..., 1:4].mean(axis=-1)
    # Where the last days differ beyond doubt, the level has moved, and the older ones count for less.
    step = means[..., 1] - base
    by_chance = _STEP_SIGNIFICANCE * rates.dispersion * base / (2 * rates.exposure[..., 1] + _TINY)
    base = np.maximum(base + step * (1 - by_chance / np.maximum(np.maximum(step**2, by_chance), _TINY**2)), _TINY)

    doubt = rates.dispersion / (rates.sold[..., 2:4].mean(axis=-1) + 2 * rates.dispersion)
    ratios, weight = means / base[..., np.newaxis], (base * listed / rates.dispersion)[..., np.newaxis]
    in_group = ((weight * ratios).sum(axis=0) + _TINY) / (weight.sum(axis=0) + _TINY)
    return Standing(rates, listed, base * listed, doubt, ratios / in_group ** group_say(listed)[:, np.newaxis])


def group_say(listed: Mask) -> Floats:
    """By origin: how much of what a group's articles do together is the group's doing, and not that of a few."""
    count = listed.sum(axis=0, dtype=np.float32)
    return (count - 1).clip(0) / (count + _FEW_ARTICLES)


def _usual(rate: Floats, listed: Mask) -> Floats:
    """The geometric mean of the listed articles' rates, at each origin."""
    return np.exp((np.log(np.maximum(rate, _TINY)) * listed).sum(axis=0) / np.maximum(listed.sum(axis=0), 1))


def evidence_for_elsewhere(now: Standing) -> Floats:
    """Articles by origins by sums, which are added over stores and then go to `elsewhere`."""
    weight = now.base / now.rates.dispersion
    size = np.log(np.maximum(now.base, _TINY) / _usual(now.base, now.listed))
    sums: list[np.ndarray] = [weight * now.ratios[..., h] for h in (0, 1, 2, 4)]
    sums += [
        weight * np.minimum(now.rates.surprise, GAP_SURPRISE),
        weight * (now.rates.since_gap < _JUST_BACK),
        weight * now.rates.in_gaps,
    ]
    sums += [weight, now.listed * size, now.listed, now.listed & now.rates.in_gap, now.rates.age > 0]
    return np.stack(sums, axis=-1, dtype=np.float32)


def elsewhere(sums: Floats) -> Floats:
    """An article's size in the sample's stores, then its course and its gaps there. NaN where none sells it."""
    *recent, weight, size, listed, in_gap, ever = np.moveaxis(sums, -1, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.stack([size / listed, *(part / weight for part in recent), in_gap / listed, listed / ever], axis=-1)

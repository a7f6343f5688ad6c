"""What the trees learn from: an article as it stood at a past origin, and what it sold in a block ahead."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from .cycles import sum_by
from .demand import Demand
from .effects import Effects, fit_effects
from .features import block_features, block_sums
from .plans import Plans
from .rates import fading_rates
from .relatives import Relatives
from .standing import Standing, elsewhere, evidence_for_elsewhere, group_say, standing_of

_STATES = 1_000_000  # articles times origins; it bounds the memory
_MOST_ORIGINS = 156
_HALF_LIFE_DAYS = 240  # of an origin's chance to be drawn; shorter follows a change sooner, but sees less of the year
_MOST_NEWCOMERS = 0.2  # of sales; a greater share comes from a chain's first weeks, and will not come again
_BUSY = 4.0  # sales a period, in units of dispersion, up to which an article is drawn the more often the more it sells


@dataclass(frozen=True)
class Examples:
    """One row each. Amounts are in units of the article's dispersion, so that they scatter as counts do."""

    features: Floats
    block: Ints
    sold: Floats
    expected: Floats  # by the base rate, while it was on the shelf
    on_shelf: Floats  # the share of the block that lay in no gap
    doubt: Floats
    edges: Ints  # of the blocks
    gaps: int  # in the whole sample
    newcomers: Floats


@dataclass(frozen=True)
class _Past:
    group: str
    demand: Demand
    effects: Effects
    origins: Ints  # oldest first; the last is today
    standing: Standing
    gaps: Mask


def draw_examples(
    sample: Sequence[tuple[str, Demand]], plans: Plans, relatives: Relatives, rows: int
) -> tuple[Relatives, Examples]:
    """Also tells the relatives how each article stands today in the sample's stores."""
    count = min(_STATES // sum(len(demand.sales) for _, demand in sample) + 2, _MOST_ORIGINS)
    pasts = [_past(group, demand, plans, relatives, count) for group, demand in sample]
    others = _elsewhere(pasts, relatives, count)
    first = sample[0][1]
    edges = first.scales.blocks(first.frequency.default_horizon)
    chance = np.random.default_rng(0)
    rate = rows / max(sum(_importance(past, edges).sum() for past in pasts), 1e-9)
    parts = [_examples(past, relatives, others[past.group], edges, rate, chance) for past in pasts]
    features, block, *amounts = (np.concatenate(part) for part in zip(*parts, strict=True))
    gaps = sum(int((past.gaps[:, 1:] > past.gaps[:, :-1]).sum()) for past in pasts)
    groups = {name: replace(kin, elsewhere=others[name][:, -1].copy()) for name, kin in relatives.groups.items()}
    chain = replace(relatives.chain, elsewhere=others[pasts[0].group][-1:, -1].copy())
    sold, expected, on_shelf, doubt = amounts
    examples = Examples(features, block, sold, expected, on_shelf, doubt, edges, gaps, _newcomers(pasts, edges, count))
    return replace(relatives, groups=groups, chain=chain), examples


def _past(group: str, demand: Demand, plans: Plans, relatives: Relatives, count: int) -> _Past:
    effects = fit_effects(demand, plans, relatives, relatives.of(group))
    origins = np.arange(demand.known, 0, -demand.scales.week)[:count][::-1].copy()
    exposure = demand.shelf * effects.product[:, : demand.known]
    rates, gaps = fading_rates(demand, exposure, origins)
    return _Past(group, demand, effects, origins, standing_of(demand, rates), gaps)


def _elsewhere(pasts: Sequence[_Past], relatives: Relatives, count: int) -> dict[str, Floats]:
    """By group: its kin's rows by origins by figures."""
    sums: dict[str, Floats] = {}
    for past in pasts:
        kin, told = relatives.of(past.group), evidence_for_elsewhere(past.standing)
        rows = kin.rows(past.demand.given.articles)
        table = sums.setdefault(past.group, np.zeros((len(kin.articles) + 1, count, told.shape[-1]), np.float32))
        table[rows[rows >= 0], -len(past.origins) :] += told[rows >= 0]
    return {group: elsewhere(table) for group, table in sums.items()}


def _importance(past: _Past, edges: Ints) -> Floats:
    """Articles by origins by blocks; 0 where the block has not passed yet."""
    now = past.standing
    fading = 0.5 ** ((past.demand.known - past.origins) * past.demand.frequency.days / _HALF_LIFE_DAYS)
    passed = past.origins[:, np.newaxis] + edges[1:] <= past.demand.known
    return np.sqrt(np.minimum(now.base / now.rates.dispersion, _BUSY))[..., np.newaxis] * passed * fading[:, np.newaxis]


def _examples(
    past: _Past, relatives: Relatives, others: Floats, edges: Ints, rate: float, chance: np.random.Generator
) -> tuple[np.ndarray, ...]:
    demand, importance = past.demand, _importance(past, edges)
    others = others[relatives.of(past.group).rows(demand.given.articles), -len(past.origins) :]
    now = standing_of(demand, past.standing.rates, others[..., 0])
    article, origin, block = np.nonzero(chance.random(importance.shape, np.float32) < rate * importance)
    cases, at, span = (article, origin), past.origins[origin], np.array([edges[block], edges[block + 1]])
    exposure = demand.shelf * past.effects.product[:, : demand.known]
    sold, whole, stocked = (
        block_sums(values, article, *(at + span)) for values in (demand.sales, exposure, exposure * ~past.gaps)
    )
    unit, seen = now.rates.dispersion[cases], whole > 0
    features = block_features(demand, past.effects, now, others, cases, at, span)
    surprise = _group_surprises(past, now, exposure * ~past.gaps, edges)[origin, block]
    expected = stocked * now.base[cases] * surprise / unit
    parts = features, block, sold / unit, expected, stocked / (whole + ~seen), now.doubt[cases]
    return tuple(part[seen] for part in parts)


def _group_surprises(past: _Past, now: Standing, exposure: Floats, edges: Ints) -> Floats:
    """Origins by blocks: how the whole group did against its usual result. The trees could only learn it by heart."""
    weight, known = now.listed / now.rates.dispersion, past.demand.known
    at = np.minimum(past.origins[:, np.newaxis] + edges, known)
    sold, expected = (
        np.diff(np.take_along_axis(np.pad(daily, ((0, 0), (1, 0))).cumsum(axis=1, dtype=float), at, axis=1))
        for daily in (weight.T @ past.demand.sales, (weight * now.base).T @ exposure)
    )
    usual = (sold.sum(axis=0) + 1) / (expected.sum(axis=0) + 1)
    return ((sold + 1) / (expected * usual + 1)) ** group_say(now.listed)[:, np.newaxis]


def _newcomers(pasts: Sequence[_Past], edges: Ints, count: int) -> Floats:
    """The median over the origins, so that one launch is not expected again."""
    sums = np.zeros((2, count, len(edges) - 1))
    for past in pasts:
        blocks = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        for number, at in enumerate(past.origins[past.origins + edges[-1] <= past.demand.known]):
            sold = sum_by(past.demand.sales[:, at : at + edges[-1]].copy(), blocks, len(edges) - 1)
            sums[:, count - len(past.origins) + number] += sold[~past.standing.listed[:, number]].sum(0), sold.sum(0)
    sums = sums[:, sums[1].all(axis=1)]
    return np.median(sums[0] / sums[1], axis=0).clip(max=_MOST_NEWCOMERS) if sums.size else np.zeros(len(edges) - 1)

"""From a group's forecast to its articles'."""

import numpy as np

from ..arrays import Floats, Ints
from ..groups.forecast import SeriesForecast
from .demand import Demand
from .effects import Effects, fit_effects
from .features import block_features
from .model import ArticleModel
from .rates import fading_rates
from .reconcile import reconcile
from .result import ArticleForecasts
from .standing import Standing, standing_of

_NEW_DAYS = 28
_SLOW = 0.5  # the share of periods with a sale
_LIFT_VARIES = 0.2  # no two promotions are alike: the spread of a lift's logarithm, as a share of it


def forecast_articles(
    demand: Demand, group: SeriesForecast, model: ArticleModel
) -> tuple[SeriesForecast, ArticleForecasts]:
    """The group's forecast as its articles move it, and theirs, which add up to it."""
    known, steps, kin = demand.known, len(group.choice.prediction.mean), model.relatives.of(group.series.group)
    effects = fit_effects(demand, model.plans, model.relatives, kin)
    exposure = demand.shelf * effects.product[:, :known]
    rates, gaps = fading_rates(demand, exposure, np.array([known]))
    others = kin.elsewhere[kin.rows(demand.given.articles), np.newaxis]
    now = standing_of(demand, rates, others[..., 0])
    block, correction, on_shelf = _corrections(demand, effects, now, others, model, steps)
    amounts: Floats = now.base * effects.product[:, known : known + steps] * correction
    group, amounts = reconcile(group, demand, effects, now, gaps, amounts, on_shelf, model.newcomers[block])

    lift = np.log(effects.lift[:, known : known + steps] / np.median(effects.lift[:, :known], axis=1, keepdims=True))
    excess = rates.excess * np.sqrt(amounts) + amounts * (_LIFT_VARIES * lift) ** 2
    return group, ArticleForecasts(
        group.series.store,
        group.series.group,
        demand.given.articles,
        demand.dates[known : known + steps],
        amounts,
        on_shelf,
        dispersion=demand.counted[:, np.newaxis] + excess,
        level_variance=model.drift[block] + now.doubt,
        counted=demand.counted,
        status=_status(demand, effects, now),
        price=demand.given.next_price,
        past_sales=demand.sales,
        past_pattern=exposure * ~gaps,
    )


def _corrections(
    demand: Demand, effects: Effects, now: Standing, others: Floats, model: ArticleModel, steps: int
) -> tuple[Ints, Floats, Floats]:
    """Each period's block, and by articles and periods, the trees' factor and the chance of being on the shelf.

    Periods beyond the blocks that were learnt take the last of those.
    """
    edges = demand.scales.blocks(demand.frequency.default_horizon).clip(max=demand.frequency.default_horizon)
    correction, on_shelf = np.ones((2, len(now.base), len(edges) - 1))
    if model.demand_trees is not None:
        article, block = np.nonzero(now.listed & np.ones(len(edges) - 1, dtype=bool))
        at, span = np.full(len(article), demand.known), np.array([edges[block], edges[block + 1]])
        features = block_features(demand, effects, now, others, (article, 0 * article), at, span)
        correction[article, block] = np.exp(model.demand_trees.predict(features))
        if model.shelf_trees is not None:
            on_shelf[article, block] = 1 / (1 + np.exp(-model.shelf_trees.predict(features)))
    block = np.searchsorted(edges[1:-1], np.arange(steps), side="right")
    return block, correction[:, block], on_shelf[:, block]


def _status(demand: Demand, effects: Effects, now: Standing) -> np.ndarray:
    given, rates, empty = demand.given, now.rates, now.rates.in_gap[:, 0]
    if given.in_stock is not None and (trading := np.flatnonzero(demand.pattern[: demand.known])).size:
        empty = empty | (given.in_stock[:, trading[-1]] == 0)
    cases = {
        "delisted": ~now.listed[:, 0] & ~np.isnat(given.first_sale),
        "off_season": effects.off_season,
        "out_of_stock": empty,
        "new": rates.age[:, 0] * demand.frequency.days <= max(_NEW_DAYS, 2 * demand.frequency.days),
        "slow": rates.selling[:, 0] < _SLOW,
    }
    return np.select(list(cases.values()), list(cases), "regular").astype(object)

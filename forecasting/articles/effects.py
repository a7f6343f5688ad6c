"""What each article's sales are multiplied by: its group's pattern, and its own plans, cycles and season."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from .cycles import Cycle, cycles_of, dispersion_of, sum_by
from .demand import Demand
from .lifts import fit_lifts, lift
from .plans import Plans
from .rates import fading_rates
from .relatives import Kin, Relatives, Told
from .season import with_own_season

_EARLY_SALE = 0.3  # the least factor of a period that sold, so that a season's early start is not read as a boom
_STILL_SELLING = 0.8  # what is left each week of sales that go on when the season should be over


@dataclass(frozen=True)
class Effects:
    """Articles by periods, past and ahead."""

    product: Floats  # of all the factors
    lift: Floats  # that of its own prices and promotions
    off_season: Mask  # by article, in the first period ahead


def own_evidence(group: str, demand: Demand, plans: Plans, occasions: tuple[str, ...], past_weeks: int) -> Told:
    """What the articles tell their relatives."""
    (mean, *deviations), past = plans.priors, slice(demand.known)
    columns, stocked = plans.columns(demand), _stocked(demand)
    exposure = stocked * demand.pattern[past]
    deviation = np.linalg.norm(deviations, axis=0)
    coefficients, evidence = fit_lifts(demand.sales, exposure, columns, mean, deviation, demand.scales.steady)
    product = demand.pattern * lift(columns, coefficients)
    by_cycle, by_week = _fit_cycles(demand, stocked, product, cycles_of(demand, occasions), past_weeks)
    articles = demand.given.articles
    return Told(np.full(len(articles), group, object), articles, evidence.precision, evidence.shift, by_cycle, by_week)


def fit_effects(demand: Demand, plans: Plans, relatives: Relatives, kin: Kin) -> Effects:
    """It starts from what its relatives say, and each part is then fitted to what the earlier ones leave."""
    rows, past, scales = kin.rows(demand.given.articles), np.s_[:, : demand.known], demand.scales
    cycles, weeks = cycles_of(demand, relatives.occasions), _weeks(demand, relatives.weeks)
    product, season = np.tile(demand.pattern, (len(rows), 1)), kin.season[rows]
    for cycle, factors in zip(cycles, kin.cycles, strict=True):
        product *= factors[rows].take(cycle.place, axis=1)

    columns, (_, _, _, of_article, of_store) = plans.columns(demand), plans.priors
    deviation = np.hypot(of_store, np.outer(rows < 0, of_article))
    stocked = _stocked(demand)
    exposure = stocked * product[past] * np.maximum(season, _EARLY_SALE).take(weeks[: demand.known], axis=1)
    coefficients, _ = fit_lifts(demand.sales, exposure, columns, kin.coefficients[rows], deviation, scales.steady)
    own = lift(columns[: plans.own_terms], coefficients[:, : plans.own_terms])
    product *= own * lift(columns[plans.own_terms :], coefficients[:, plans.own_terms :])

    _, by_week = _fit_cycles(demand, stocked, product, cycles, relatives.weeks)
    season = _while_it_sells(with_own_season(season, by_week, scales.year, tier=3), by_week[:, 0] > 0)
    product *= season.astype(np.float32).take(weeks, axis=1)
    return Effects(product, own, season[:, relatives.weeks] == 0)


def _stocked(demand: Demand) -> Floats:
    """The share of each period on the shelf, less the gaps that are plain before any effect is known."""
    _, gaps = fading_rates(demand, demand.shelf * demand.pattern[: demand.known], np.zeros(0, int))
    return demand.shelf * ~gaps


def _fit_cycles(
    demand: Demand, stocked: Floats, product: Floats, cycles: list[Cycle], past_weeks: int
) -> tuple[list[Floats], Floats]:
    """Multiplies `product` by each article's own cycles. Gives the sums that they rest on, and those by week."""
    past = np.s_[:, : demand.known]
    exposure = stocked * product[past]
    sales = demand.sales / dispersion_of(demand.sales, exposure).astype(np.float32)[:, np.newaxis]
    stretch = np.arange(demand.known)[::-1] // demand.scales.steady
    sold, exposed = (sum_by(values, stretch, stretch[0] + 1) for values in (sales, exposure))
    level = stocked * (sold / np.maximum(exposed, 1e-30)).astype(np.float32).take(stretch, axis=1)
    by_cycle = []
    for cycle in cycles:
        sums = [sum_by(values, cycle.place, cycle.size) for values in (sales, level * product[past])]
        by_cycle.append(np.stack(sums, axis=1))
        product *= cycle.factors(*sums).astype(np.float32).take(cycle.place, axis=1)
    parts = sales, stocked * product[past], demand.shelf * product[past]
    return by_cycle, np.stack([sum_by(part, _weeks(demand, past_weeks), past_weeks) for part in parts], axis=1)


def _while_it_sells(season: Floats, sold: Mask) -> Floats:
    known = sold.shape[1]
    ahead = sold[:, -1:] * _STILL_SELLING ** np.arange(season.shape[1] - known)
    return np.maximum(season, _EARLY_SALE * np.hstack([sold, ahead]))


def _weeks(demand: Demand, past_weeks: int) -> Ints:
    """Counted from the origin, so that they are the same in all stores. Beyond a year ahead they start again."""
    weeks = (np.arange(len(demand.dates)) - demand.known) // demand.scales.week
    return np.maximum(past_weeks + np.where(weeks < 0, weeks, weeks % round(demand.scales.year)), 0)

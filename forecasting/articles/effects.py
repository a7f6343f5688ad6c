"""What each article's sales are multiplied by: its group's pattern, and its own plans, weekdays and season."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..frequency import weekdays
from .cycles import dispersion_of, season_factors, sum_by, weekday_factors
from .demand import Demand
from .lifts import fit_lifts, lift
from .plans import Plans
from .relatives import Kin, Relatives, Told

_EARLY_SALE = 0.3  # the least factor of a period that sold, so that a season's early start is not read as a boom
_STILL_SELLING = 0.8  # what is left each week of sales that go on when the season should be over


@dataclass(frozen=True)
class Effects:
    """Articles by periods, past and ahead."""

    product: Floats  # of all the factors
    lift: Floats  # that of its own prices and promotions
    season: Floats  # by weeks or months: see `weeks`
    weeks: Ints  # each period's column in `season`
    off_season: Mask  # by article, in the first period ahead


def own_evidence(group: str, demand: Demand, plans: Plans, past_weeks: int) -> Told:
    """What the articles tell their relatives."""
    mean, *deviations = plans.priors
    columns, exposure = plans.columns(demand), demand.shelf * demand.pattern[: demand.known]
    deviation = np.linalg.norm(deviations, axis=0)
    coefficients, evidence = fit_lifts(demand.sales, exposure, columns, mean, deviation, demand.scales.steady)
    exposure *= lift(columns[..., : demand.known], coefficients)
    sales = _as_counts(demand.sales, exposure)
    by_weekday, by_week = (
        np.stack([sum_by(values, bins, count) for values in (sales, exposure)], axis=1)
        for bins, count in ((_weekdays(demand), 7), (_weeks(demand, past_weeks), past_weeks))
    )
    articles = demand.given.articles
    return Told(
        np.full(len(articles), group, object), articles, evidence.precision, evidence.shift, by_weekday, by_week
    )


def fit_effects(demand: Demand, plans: Plans, relatives: Relatives, kin: Kin) -> Effects:
    rows, past, scales = kin.rows(demand.given.articles), np.s_[:, : demand.known], demand.scales
    weekday, weeks = _weekdays(demand), _weeks(demand, relatives.weeks)
    by_weekday, season = kin.weekdays[rows], kin.season[rows]
    product = demand.pattern * by_weekday[:, weekday]

    columns, (_, _, _, of_article, of_store) = plans.columns(demand), plans.priors
    deviation = np.hypot(of_store, np.outer(rows < 0, of_article))
    exposure = demand.shelf * product[past] * np.maximum(season, _EARLY_SALE)[:, weeks[: demand.known]]
    coefficients, _ = fit_lifts(demand.sales, exposure, columns, kin.coefficients[rows], deviation, scales.steady)
    own = lift(columns[: plans.own_terms], coefficients[:, : plans.own_terms])
    product *= own * lift(columns[plans.own_terms :], coefficients[:, plans.own_terms :])

    exposure = demand.shelf * product[past]
    sales = _as_counts(demand.sales, exposure)
    by_weekday = weekday_factors(sum_by(sales, weekday, 7), sum_by(exposure, weekday, 7))
    product *= by_weekday.astype(np.float32)[:, weekday]

    sold, expected = (sum_by(values, weeks, relatives.weeks) for values in (sales, demand.shelf * product[past]))
    own_season = season_factors(sold, expected * season[:, : relatives.weeks], scales.year, season.shape[1])
    season = _while_it_sells(season * own_season, sold > 0).astype(np.float32)
    product *= season[:, weeks]
    return Effects(product, own, season, weeks, season[:, relatives.weeks] == 0)


def _while_it_sells(season: Floats, sold: Mask) -> Floats:
    known = sold.shape[1]
    ahead = sold[:, -1:] * _STILL_SELLING ** np.arange(season.shape[1] - known)
    return np.maximum(season, _EARLY_SALE * np.hstack([sold, ahead]))


def _as_counts(sales: Floats, exposure: Floats) -> Floats:
    return sales / dispersion_of(sales, exposure).astype(np.float32)[:, np.newaxis]


def _weekdays(demand: Demand) -> Ints:
    return weekdays(demand.dates) * (demand.frequency.unit == "day")


def _weeks(demand: Demand, past_weeks: int) -> Ints:
    """Counted from the origin, so that they are the same in all stores. Beyond a year ahead they start again."""
    weeks = (np.arange(len(demand.dates)) - demand.known) // demand.scales.week
    return np.maximum(past_weeks + np.where(weeks < 0, weeks, weeks % round(demand.scales.year)), 0)

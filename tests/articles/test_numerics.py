"""The hand-written numerics against SciPy and statsmodels, and the bounds against what then sells."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from forecasting.articles.bounds import quantiles
from forecasting.articles.lifts import Evidence, fit_lifts
from forecasting.articles.season import with_own_season
from forecasting.task import LEVELS, QUANTILES
from tests.support.articles import KEY, Assortment

MEAN = np.array([[0.02, 0.4, 3.0, 25.0, 150.0, 5000.0]])


@pytest.mark.parametrize("dispersion", [1.0001, 1.5, 8.0])
@pytest.mark.parametrize("on_shelf", [1.0, 0.7])
def test_bounds_of_counts_are_the_negative_binomials(dispersion, on_shelf):
    found = quantiles(MEAN, dispersion * MEAN, np.full(MEAN.shape, on_shelf), np.array([True]), LEVELS)[:, 0]
    within = np.maximum(1 - (1 - LEVELS[:, np.newaxis]) / on_shelf, 0)
    expected = np.maximum(stats.nbinom.ppf(within, MEAN / (dispersion - 1), 1 / dispersion), 0)
    np.testing.assert_array_equal(found[:, :-1], expected[:, :-1])
    np.testing.assert_allclose(found[:, -1], expected[:, -1], rtol=1e-3)


@pytest.mark.parametrize("buyers", [0.5, 3, 40])
def test_bounds_of_weights_are_those_of_a_sum_of_purchases(buyers):
    chance = np.random.default_rng(0)
    sold = chance.gamma(chance.poisson(buyers, 200_000), 0.3)
    one = np.ones((1, 1))
    found = quantiles(sold.mean() * one, sold.var() * one, one, np.array([False]), LEVELS).ravel()
    np.testing.assert_allclose(found, np.quantile(sold, LEVELS), atol=0.1 * sold.std())


def test_lifts_are_a_poisson_regressions_with_a_level_for_each_stretch():
    chance = np.random.default_rng(0)
    columns = chance.normal(0, 0.5, (2, 1, 150)).astype(np.float32)
    exposure, stretch = chance.uniform(0.5, 2, (1, 150)).astype(np.float32), np.arange(150) // 50
    sales = chance.poisson(exposure * (5 + 10 * stretch) * np.exp(0.8 * columns[0] - 0.3 * columns[1]))
    found, _ = fit_lifts(sales.astype(np.float32), exposure, columns, np.zeros(2), np.full(2, 1e3), 50)
    design = np.column_stack([*columns[:, 0], np.eye(3)[stretch]])
    expected = sm.GLM(sales[0], design, sm.families.Poisson(), exposure=exposure[0]).fit().params[:2]
    np.testing.assert_allclose(found[0], expected, atol=1e-3)


def test_estimates_are_pooled_by_their_own_variance_and_that_of_the_tier():
    estimates, variances = np.array([1.0, 3.0]), np.array([0.25, 1.0])
    own = Evidence((1 / variances).reshape(2, 1, 1), (estimates / variances).reshape(2, 1))
    pooled = own.about_parent(np.array([0.5])).summed(np.zeros(2, int)).posterior(np.zeros(1), np.array([1e6]))
    assert pooled.item() == pytest.approx(np.average(estimates, weights=1 / (variances + 0.25)))


@pytest.mark.slow
@pytest.mark.parametrize("weighed", [False, True])
def test_sales_fall_outside_the_bounds_as_often_as_promised(weighed):
    shop, chance = Assortment.of(articles=120, known=200), np.random.default_rng(1)
    shop.demand *= chance.lognormal(0, 0.7, (120, 1)) * chance.gamma(5, 0.2, shop.demand.shape)
    drawn = shop.drawn()
    if weighed:
        drawn["quantity"] = chance.gamma(3 * drawn.quantity, 0.1).round(3)
    rows = shop.forecast(drawn[drawn.date <= shop.dates[199]]).article_forecasts.merge(drawn, on=[*KEY, "date"])
    assert (rows.upper_80 % 1 != 0).any() == weighed
    for name, level in QUANTILES.items():
        slack = 0.25 * min(level, 1 - level) + 0.005
        assert (rows.quantity < rows[name]).mean() - slack < level < (rows.quantity <= rows[name]).mean() + slack


@pytest.mark.parametrize(("repeats", "believed"), [(True, 1.0), (False, 0.0)])
def test_a_chains_small_ups_and_downs_are_expected_again_if_its_years_agree(repeats, believed):
    chance, usual = np.random.default_rng(3), np.full(156, 5000.0)
    years = chance.normal(0, 0.1, (3, 52))[[2, 2, 2] if repeats else [0, 1, 2]]
    by_week = np.array([[chance.poisson(usual * np.exp(years.ravel())), usual, usual]])
    ahead = with_own_season(np.ones((1, 208)), by_week, 52, tier=0)[0, 156:]
    assert np.polyfit(years[2], np.log(ahead), 1)[0] == pytest.approx(believed, abs=0.15)

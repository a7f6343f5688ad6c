"""The shelf and the quantity, beside a queue of lots and SciPy's quantiles."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forecasting.ordering.need import days_to_simulate, simulate_need
from forecasting.ordering.paths import draw_paths
from forecasting.ordering.quantity import choose_quantity, unit_costs
from forecasting.ordering.schedule import Schedule
from forecasting.ordering.shelf import Supply, run_shelf
from forecasting.ordering.spread import Spread
from forecasting.ordering.terms import Defaults, resolve_terms

ROW = np.array([0])


def terms_of(**given):
    table = pd.DataFrame([dict.fromkeys(["store", "product_group", "article"]) | given])
    return resolve_terms(table, [("s", "g", "a")], lambda group: Defaults(7, 0.95))[0]


def spread_of(noise, drift=0.0, whole=True):
    return Spread(np.array([noise]), np.array([drift]), np.array([whole]))


def supply_of(lots, life, days):
    supply = Supply.empty(1, days)
    for day, quantity in lots.items():
        supply.add(ROW, np.array([quantity]), np.array([day]), np.array([day + life]))
    return supply


def by_queue(lots, life, demand):
    """Each day's lost sales and waste, unit by unit."""
    shelf, days = [], []
    for day, wanted in enumerate(demand):
        shelf += [day + life] * lots.get(day, 0)
        fresh = [expires for expires in shelf if expires > day]
        days.append((max(wanted - len(fresh), 0), len(shelf) - len(fresh)))
        shelf = fresh[wanted:]
    return np.array(days).T


def random_lots(chance):
    lots = {int(day): int(chance.integers(25)) for day in chance.integers(12, size=4)}
    return lots, chance.choice([1, 2, 4, 7, np.inf]), chance.poisson(4, 20)


@pytest.mark.parametrize("seed", range(30))
def test_the_shelf_is_a_queue(seed):
    lots, life, demand = random_lots(np.random.default_rng(seed))
    course = run_shelf(supply_of(lots, life, 20), np.arange(20)[None], demand[:, None, None])
    np.testing.assert_array_equal([course.lost.ravel(), course.waste.ravel()], by_queue(lots, life, demand))


@pytest.mark.parametrize("seed", range(30))
def test_the_need_tells_what_any_order_would_lose(seed):
    lots, life, demand = random_lots(np.random.default_rng(seed))
    schedule, lives = Schedule(*np.array([[0], [3], [5], [8]])), np.array([life])
    days = days_to_simulate(schedule, lives)
    need = simulate_need(demand[None, :days], spread_of(0), supply_of(lots, life, days), schedule, lives, ROW, 1)
    fresh = slice(3, int(min(3 + life, 8)))
    for quantity in (0, 5, 12, 40):
        lost, waste = by_queue(lots | {3: lots.get(3, 0) + quantity}, life, demand)
        assert lost[fresh].sum() == max(need.short.item() - quantity, 0)
        if life < np.inf and 3 not in lots:
            assert waste[int(3 + life)] == max(quantity - need.sellable.item(), 0)


@pytest.mark.parametrize(
    ("noise", "drift", "whole"), [(1, 0, True), (3, 0.1, True), (0.5, 0, True), (0.4, 0.05, False)]
)
def test_totals_of_paths_have_the_stated_mean_and_variance(noise, drift, whole):
    totals = draw_paths(np.array([[4.0, 0, 16]]), spread_of(noise, drift, whole), np.array([1]), 20_000).sum(axis=0)
    assert totals.mean() == pytest.approx(20, rel=0.015)
    assert totals.var() == pytest.approx(noise * 20 + drift * 400, rel=0.05)
    assert (totals % 1 == 0).all() == whole


def quantity_of(terms, on_hand=0.0, noise=1.0, count=20_000):
    """For 20 a day, delivered tomorrow and every day."""
    schedule = Schedule(*np.array([[0], [1], [1], [2]]))
    days = days_to_simulate(schedule, terms.life)
    supply = supply_of({0: on_hand}, terms.life[0], days)
    need = simulate_need(np.full((1, days), 20.0), spread_of(noise), supply, schedule, terms.life, ROW, count)
    return choose_quantity(need, terms, unit_costs(terms, schedule, 0.0)).ordered.item()


@pytest.mark.parametrize(
    ("terms", "level"),
    [
        ({"service_level": 0.9}, 0.9),
        ({"service_level": 0.98}, 0.98),
        ({"shortage_cost": 3, "holding_cost": 1}, 3 / 4),
        ({"shortage_cost": 3, "holding_cost": 1, "shelf_life_days": 1}, 3 / 7),
        ({"shortage_cost": 3, "holding_cost": 1, "shelf_life_days": 1, "waste_cost": 0.5}, 3 / 4.5),
    ],
    ids=str,
)
def test_an_empty_shelf_gets_the_newsvendors_quantile(terms, level):
    assert quantity_of(terms_of(**terms)) == stats.poisson(20).ppf(level)
    assert quantity_of(terms_of(**terms), noise=2.0) == pytest.approx(stats.nbinom(20, 0.5).ppf(level), abs=1)


@pytest.mark.parametrize("seed", range(20))
def test_an_order_is_whole_packs_within_its_limits_and_falls_with_the_stock(seed):
    pack, minimum, space = np.random.default_rng(seed).integers([1, 0, 10], [15, 40, 80])
    goal = {"service_level": 0.95} if seed % 2 else {"shortage_cost": 1, "holding_cost": 0.1}
    terms = terms_of(pack=pack, minimum=minimum, max_stock=space, **goal)
    quantities = np.array([quantity_of(terms, on_hand, count=200) for on_hand in range(0, 100, 9)])
    assert (quantities % pack == 0).all()
    assert ((quantities == 0) | (quantities >= minimum) & (quantities <= space)).all()
    assert (np.diff(quantities) <= 0).all()
    assert quantities[-1] == 0


@pytest.mark.parametrize(("mean", "noise"), [(0.3, 1), (0.3, 8), (4, 2.5), (24, 1.2), (60, 3)])
def test_counts_are_negative_binomial(mean, noise):
    law = stats.poisson(mean) if noise == 1 else stats.nbinom(mean / (noise - 1), 1 / noise)
    drawn, counts = draw_paths(np.array([[mean]]), spread_of(noise), ROW, 20_000).ravel(), np.arange(100)
    np.testing.assert_allclose((drawn[:, None] <= counts).mean(axis=0), law.cdf(counts), atol=0.012)


@pytest.mark.parametrize("drift", [0.01, 0.2, 1])
def test_levels_are_gamma(drift):
    levels, shares = draw_paths(np.ones((1, 1)), spread_of(0, drift, whole=False), ROW, 2000), [0.2, 0.5, 0.9, 0.98]
    expected = stats.gamma(1 / drift, scale=drift).ppf(shares)
    np.testing.assert_allclose(np.quantile(levels, shares), expected, rtol=0.02, atol=0.01)

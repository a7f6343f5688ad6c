"""The spread and the margin, on generated sales whose law is known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forecasting.frequency import Frequency
from forecasting.ordering import margin
from forecasting.ordering.demand import DemandForecast
from forecasting.ordering.spread import Track, spread_ahead, track_errors
from forecasting.pipeline import orders
from tests.ordering.test_shelf import terms_of
from tests.support.shops import WEEK
from tests.support.stockroom import TERMS, notes_of, ordered, steady_sales, stock_of

COUNT, DAYS = 60, 300
PATTERN = np.tile(WEEK[np.arange(DAYS + 40) % 7], (COUNT, 1))


def demand_of(sold, usable=True):
    names, everyone = np.arange(COUNT).astype(object), np.ones(COUNT, dtype=bool)
    past = sold.astype(float), np.broadcast_to(usable, sold.shape)
    ahead = PATTERN, 10 * PATTERN[:, DAYS:], 0 * PATTERN[:, DAYS:], np.zeros(PATTERN.shape, dtype=bool)
    return DemandForecast(Frequency(), date(2025, 9, 14), names, names, names, everyone, everyone * 1.0, *past, *ahead)


def sales(noise=1.0, wander=0.0):
    chance = np.random.default_rng(0)
    level = np.exp(wander * chance.normal(size=(COUNT, DAYS)).cumsum(axis=1))
    mean = 10 * level * PATTERN[:, :DAYS]
    return chance.poisson(mean if noise == 1 else chance.gamma(mean / (noise - 1), noise - 1))


def spread_of(demand):
    return spread_ahead(demand, np.full(COUNT, 7))


@pytest.mark.parametrize("noise", [1.0, 4.0])
def test_noise_is_measured_and_not_taken_for_drift(noise):
    spread = spread_of(demand_of(sales(noise)))
    assert spread.noise.mean() == pytest.approx(noise, rel=0.05)
    assert spread.drift.mean() < 0.005 * noise


def test_a_wandering_level_is_drift_and_not_noise():
    """A fading mean misses the next week's level of this walk by a variance of about 12.5 steps'."""
    spread = spread_of(demand_of(sales(wander=0.05)))
    assert np.median(spread.noise) == pytest.approx(1, abs=0.1)
    assert np.median(spread.drift) == pytest.approx(12.5 * 0.05**2, rel=0.3)


def test_days_out_of_stock_widen_nothing():
    usable = np.arange(DAYS) % 50 > 8
    spread = spread_of(demand_of(sales() * usable, usable))
    assert spread.noise.mean() == pytest.approx(1, rel=0.05)
    assert spread.drift.mean() < 0.005


def test_a_doubtful_holiday_widens_only_the_orders_that_reach_it():
    demand = demand_of(sales())
    soon, late = (replace(demand, doubt=demand.doubt + 0.09 * (np.arange(40) // 7 == week)) for week in (0, 1))
    assert (spread_of(soon).drift - spread_of(demand).drift).mean() == pytest.approx(0.09, rel=0.02)
    assert (spread_of(late).drift == spread_of(demand).drift).all()


def learnt(**terms):
    terms = terms_of(lead_days=2, review_days=3, **terms)[np.zeros(COUNT, dtype=int)]
    return margin.learn_margin(demand_of(sales(3.0)), terms)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "low", "high"), [(0.5, 0.4, 1.1), (1, -0.3, 0.3), (2, -1, -0.5)])
def test_the_margin_makes_up_for_paths_that_are_too_narrow_or_too_wide(monkeypatch, width, low, high):
    def distorted(demand, days):
        track = track_errors(demand, days)
        return Track(track.level, track.noise * width, track.drift * width, track.whole)

    monkeypatch.setattr(margin, "track_errors", distorted)
    found = learnt(service_level=0.9), learnt(shortage_cost=3, holding_cost=0.1)
    assert low < found[0].service < high
    assert low - 0.3 < found[1].cost < high + 0.1
    assert (found[0].cost, found[1].service) == (0, 0)


@pytest.fixture(scope="module")
def poisson_shop():
    rows = steady_sales([f"{number:03}" for number in range(40)], days=200)
    return rows.assign(quantity=np.random.default_rng(0).poisson(10, len(rows)))


@pytest.mark.slow
@pytest.mark.parametrize("level", [0.8, 0.98])
def test_orders_give_the_service_level_under_the_true_law(poisson_shop, level):
    stock = stock_of(dict.fromkeys(poisson_shop.article.unique(), 0))
    made = ordered(poisson_shop, stock, [TERMS | {"service_level": level}]).orders
    true_chance = stats.poisson(30).sf(made.quantity).mean()
    assert true_chance == pytest.approx(1 - level, rel=0.35)
    assert made.stockout_chance.mean() == pytest.approx(true_chance, rel=0.35)
    assert made.stockout_chance.max() <= 1 - level


@pytest.mark.slow
def test_a_count_changes_only_its_own_order_and_orders_change_no_forecast(poisson_shop):
    on_hand = dict.fromkeys(poisson_shop.article.unique(), 25)
    first, second = ordered(poisson_shop, stock_of(on_hand)), ordered(poisson_shop, stock_of(on_hand | {"007": 35}))
    assert first.orders.article[first.orders.reason != second.orders.reason].tolist() == ["007"]
    plain = ordered(poisson_shop, None, None).article_forecasts
    pd.testing.assert_series_equal(first.article_forecasts.forecast, plain.forecast)


def fail(*arguments):
    raise RuntimeError("broken")


def test_a_failure_in_ordering_is_told_and_costs_no_forecast(monkeypatch):
    monkeypatch.setattr(orders, "order_blocks", fail)
    monkeypatch.setattr(orders, "learn_margin", fail)
    result = ordered(steady_sales(["milk"]), stock_of({"milk": 0}))
    assert (len(result.article_forecasts), len(result.orders)) == (40, 0)
    assert result.stock_alerts.kind.tolist() == ["no_orders"]
    assert "broken" in result.stock_alerts.message[0]
    assert "broken" in notes_of(result, "no_margin")

"""The forecasters core, arima and trend_periodic."""

import numpy as np
import pytest

from forecasting.models.registry import forecaster
from forecasting.task import Task
from tests.support.shops import Draw, assert_level, demand, part, run, shop

MODELS = ["core", "arima", "trend_periodic"]
each_model = pytest.mark.parametrize("model", MODELS)

DAYS = np.arange(228)
WEEK = np.array([-10.0, -15, -10, -3, 12, 30, -4])[DAYS % 7]


def drawn(truth, seed=0):
    return truth + 5 * np.random.default_rng(seed).normal(size=len(truth))


@each_model
@pytest.mark.parametrize("closed", [False, True], ids=["every day", "closed days filled in"])
def test_the_bounds_hold_their_level(model, closed):
    truth, inside = 100 + 0.2 * DAYS + WEEK, []
    for seed in range(60):
        values = drawn(truth, seed)
        observed = np.random.default_rng(seed).random(200) > 0.3 * closed
        bounds = forecaster(model)(Task(np.where(observed, values[:200], truth[:200]), 28, observed=observed)).bounds
        inside.append((bounds[:2] <= values[200:]) & (values[200:] <= bounds[:1:-1]))
    wide, narrow = np.mean(inside, axis=(0, 2))
    assert 0.93 <= wide <= 0.985
    assert 0.77 <= narrow <= 0.88


@pytest.mark.parametrize("model", ["core", "trend_periodic"])
@pytest.mark.parametrize("change", [40 * (DAYS >= 130), -0.6 * np.maximum(DAYS - 110, 0)], ids=["step", "turn"])
def test_the_last_segment_is_followed(model, change):
    truth = 150 + change + WEEK
    misses = [forecaster(model)(Task(drawn(truth, seed)[:200], 28)).mean - truth[200:] for seed in range(10)]
    assert np.abs(misses).mean() < 3


def test_a_young_segment_is_not_run_far_ahead():
    truth = 100 + 40 * (DAYS >= 191) + WEEK
    ends = [forecaster("core")(Task(drawn(truth, seed)[:200], 28)).mean[-7:].mean() for seed in range(20)]
    assert 115 < min(ends) <= max(ends) < 165


@each_model
def test_the_days_before_the_first_sale_are_not_fitted(model):
    values = drawn(100 + WEEK)
    late = forecaster(model)(Task(values * (DAYS >= 100), 14, observed=DAYS >= 100))
    assert late.mean == pytest.approx(forecaster(model)(Task(values[100:], 14)).mean)


@each_model
def test_the_setting_chooses_it_and_a_short_series_falls_back(model):
    truth = demand()
    sales = Draw(0.05, 0).sales(truth)
    result = run(shop(sales), settings={"model": model})
    assert result.series.model.item() == model
    assert_level(part(result.forecasts).forecast, truth, 0.04)
    young = run(shop(sales[-8:]), settings={"model": model}).series
    assert young.model.item() == "recent_mean"
    assert "and has 8" in young.fallback_reason.item()

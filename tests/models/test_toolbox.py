"""The toolbox's forecasters."""

import numpy as np
import pandas as pd
import pytest

from forecasting.models import Task, forecaster
from forecasting.settings import Method
from tests.support.shops import Draw, assert_days, assert_level, demand, part, run, shop

LINES = [
    "exponential_smoothing",
    "trend_curve",
    "decomposition",
    "census_1",
    "seasonal_dummies",
    "fourier",
    "regression",
]
MODELS = [*LINES, "smoothed", "autoregression"]
DAYS = np.arange(228)
WEEK = np.array([-10.0, -15, -10, -3, 12, 30, -4])[DAYS % 7]


@pytest.mark.parametrize("model", MODELS)
def test_the_bounds_hold_their_level(model):
    truth, inside = 100 + 0.05 * DAYS * (model in LINES) + WEEK * (model != "smoothed"), []
    for seed in range(30):
        values = truth + 5 * np.random.default_rng(seed).normal(size=228)
        bounds = forecaster(model)(Task(values[:200], 28)).bounds
        inside.append((bounds[:2] <= values[200:]) & (values[200:] <= bounds[:1:-1]))
    wide, narrow = np.mean(inside, axis=(0, 2))
    assert 0.92 <= wide <= 0.985
    assert 0.75 <= narrow <= 0.88


@pytest.mark.parametrize("model", MODELS)
def test_an_override_chooses_it_for_a_store_that_shuts_on_sundays(model):
    truth = demand(week=np.array([0.85, 0.8, 0.85, 1.0, 1.2, 1.45, 0]))
    sales = shop(Draw(0.05, 0).sales(truth))
    result = run(
        pd.concat([sales, sales.assign(store="south")]), settings={"overrides": [{"stores": ["north"], "model": model}]}
    )
    assert result.series.set_index("store").model.to_dict() == {"north": model, "south": "retail"}
    forecast = part(result.forecasts).forecast
    assert_level(forecast, truth, 0.04)
    assert_days(forecast[forecast > 0], truth, 0.12)


@pytest.mark.parametrize("model", MODELS)
def test_the_unit_of_measure_changes_nothing(model):
    values = (100 + 0.2 * DAYS + WEEK) * np.random.default_rng(0).gamma(400, 1 / 400, 228)
    small, large = (forecaster(model)(Task(values * unit, 14)).bounds / unit for unit in (1e-3, 1e6))
    assert small == pytest.approx(large, rel=2e-3)


def test_regression_follows_a_planned_promotion():
    truth = demand()
    offer = pd.Series(np.random.default_rng(0).random(len(truth)) < 0.15, truth.index) * 1.0
    truth += 60 * offer
    drivers = pd.DataFrame({"date": truth.index, "offer": offer.to_numpy()})
    result = run(shop(Draw(0.04, 0).sales(truth)), drivers=drivers, settings={"model": "regression"})
    assert offer[-28:].any()
    assert_days(part(result.forecasts).forecast, truth, 0.05)


def test_the_chosen_curve_is_the_one_carried_forward():
    truth = 200 / (1 + 9 * np.exp(-0.03 * DAYS))
    values = (truth + np.random.default_rng(0).normal(size=228))[:200]

    def miss(family):
        method = Method(trends={"families": [family]}, change_points={"method": "none"})
        return np.abs(forecaster("trend_curve")(Task(values, 28, method=method)).mean - truth[200:]).mean()

    assert miss("logistic") < 1 < 20 < miss("linear")


def test_the_chosen_smoother_sets_the_level():
    values = np.linspace(100, 200, 101)

    def level(method):
        return forecaster("smoothed")(Task(values, 3, method=Method(smoothing={"method": method, "window": 21}))).mean[
            0
        ]

    assert [level(method) for method in ("trailing_mean", "centred_mean", "weighted_mean")] == pytest.approx(
        [190, 195, 200], abs=1
    )

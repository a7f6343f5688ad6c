"""The default forecast's members and their weights."""

from dataclasses import replace

import numpy as np
import pytest

from forecasting.level.adjusted import adjust
from forecasting.level.members.segment_trend import trend_paths
from forecasting.level.members.weekdays import weekday_paths
from forecasting.models import last_year, retail
from forecasting.task import Task

DAYS = np.arange(420)


def noisy(truth, seed=0):
    return truth * np.random.default_rng(seed).gamma(400, 1 / 400, len(truth))


def test_the_segments_trend_and_seasonal_arima_are_members():
    weights = retail.forecast(Task(noisy(np.full(420, 50.0)), 28)).weights
    assert set(weights) == {"level", "weekday_means", "arima", "segment_trend"}
    assert min(weights.values()) > 0.05


def test_a_steady_rise_gives_the_trend_most_of_the_weight():
    assert retail.forecast(Task(noisy(20.0 + DAYS), 28)).weights["segment_trend"] > 0.4


def test_a_weekday_that_has_grown_of_late_is_followed():
    grown = (DAYS % 7 == 2) & (DAYS > 280)
    forecast = retail.forecast(Task(noisy(np.where(grown, 60.0, 50.0)), 7)).mean
    assert forecast[2] / np.delete(forecast, 2).mean() == pytest.approx(1.15, abs=0.05)  # at least half of the 20%


@pytest.mark.parametrize(
    "paths", [lambda s: trend_paths(s, []), lambda s: weekday_paths(s, np.ones(s.targets.shape))], ids=["trend", "week"]
)
def test_the_path_from_a_past_origin_knows_nothing_of_later_sales(paths):
    series = adjust(Task(noisy(20.0 + DAYS), 28))
    changed = replace(series, values=np.where(series.origins[5] <= DAYS, DAYS % 3, series.values))
    assert paths(changed)[5:] == pytest.approx(paths(series)[5:])
    assert paths(changed)[4] != pytest.approx(paths(series)[4])


@pytest.mark.parametrize("days", [370, 400, 420])
def test_last_year_is_scaled_only_by_the_days_that_both_years_have(days):
    assert last_year.forecast(Task(np.full(days, 50.0), 28)).mean == pytest.approx(50)


def test_misses_from_a_time_of_hardly_any_sales_do_not_blow_up_the_bounds():
    prediction = retail.forecast(Task(noisy(np.where((DAYS > 150) & (DAYS < 330), 0.3, 50.0)), 28))
    assert prediction.mean == pytest.approx(50, rel=0.1)
    assert prediction.bounds.max() < 200

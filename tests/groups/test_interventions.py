import numpy as np
import pandas as pd
import pytest

import forecasting
from forecasting.errors import InputError
from forecasting.frequency import Frequency
from forecasting.groups.impacts import measure_interventions
from forecasting.models.registry import FORECASTERS
from forecasting.panel.series import Series
from forecasting.settings.toolbox import Intervention
from tests.support.shops import AS_OF, DAY, Draw, age, assert_days, assert_level, demand, part, rows, run, shop

DRAW = Draw(0.05, 0)


def event(days_ago, kind="step", **more):
    return {"name": "refit", "kind": kind, "start": (AS_OF - days_ago * DAY).date(), **more}


def changed(days_ago, kind, effect, rate=0.9):
    truth = demand(500)
    since = np.maximum(days_ago - age(truth), 0)
    shape = {"step": 1, "pulse": since == 0, "gradual": 1 - rate ** (since + 1), "decaying": rate**since}[kind]
    return truth * (1 + effect) ** (shape * (age(truth) <= days_ago))


def measured(sales, *events, **settings):
    return run(shop(sales), settings={"interventions": events, **settings})


@pytest.mark.parametrize(
    ("kind", "effect"), [("step", -0.3), ("pulse", 0.5), ("pulse", 9), ("gradual", -0.4), ("decaying", 0.8)]
)
def test_the_effect_is_measured(kind, effect):
    row = measured(DRAW.sales(changed(80, kind, effect)), event(80, kind)).interventions.iloc[0]
    assert abs(row.effect - effect) < 3 * row.standard_error < 0.2 * (1 + effect)
    assert row.lower_95 < row.effect < row.upper_95
    assert row.verdict.startswith(f"Sales {'rose' if effect > 0 else 'fell'} by {abs(row.effect):.0%}")
    assert row.rate == pytest.approx(0.9 if kind in ("gradual", "decaying") else np.nan, abs=0.04, nan_ok=True)


@pytest.mark.parametrize("model", FORECASTERS)
def test_every_model_carries_a_step_of_a_few_days_ago(model):
    truth = changed(5, "step", -0.4)
    result = measured(DRAW.sales(truth), event(5), model=model, holdout=0)
    assert result.series.model.item() == model
    assert_level(part(result.forecasts).forecast, truth, 0.08)


@pytest.mark.parametrize(("kind", "effect"), [("gradual", -0.5), ("decaying", 1.5)])
def test_an_effect_goes_on_unfolding_in_the_forecast(kind, effect):
    truth = changed(14, kind, effect)
    result = measured(DRAW.sales(truth), event(14, kind))
    forecast, parts = part(result.forecasts).forecast, part(result.forecast_parts)
    assert_days(forecast, truth, 0.12)
    assert parts[["level", "trend", "weekday", "calendar", "drivers"]].sum(axis=1).to_numpy() == pytest.approx(forecast)


def test_an_effect_ends_on_its_last_day():
    truth = demand()
    truth[(age(truth) <= 20) & (age(truth) >= -10)] *= 0.6
    result = measured(DRAW.sales(truth), event(20, end=(AS_OF + 10 * DAY).date()))
    assert_days(part(result.forecasts).forecast, truth, 0.08)


def test_an_effect_seen_for_one_day_widens_the_bounds():
    def width(days_ago):
        forecasts = measured(DRAW.sales(changed(days_ago, "step", -0.3)), event(days_ago)).forecasts
        return ((forecasts.upper_80 - forecasts.lower_80) / forecasts.forecast).mean()

    assert width(0) > 1.2 * width(100)


@pytest.mark.parametrize("days_ago", [20, 45], ids=["within it", "just before it"])
def test_the_holdout_does_not_peek(days_ago):
    sales = DRAW.sales(changed(days_ago, "step", -0.4))
    holdout = measured(sales, event(days_ago), holdout=40).holdout
    earlier = run(shop(sales[:-40]), 40, settings={"interventions": [event(days_ago)]}).forecasts
    assert holdout.forecast.to_numpy() == pytest.approx(earlier.forecast.to_numpy())


def test_a_level_that_wanders_is_seldom_taken_for_an_effect():
    dates, found = np.arange("2024-01-01", "2025-01-10", dtype="datetime64[D]"), []
    for seed in range(100):
        steps, noise = np.random.default_rng(seed).normal(size=(2, 365))
        sales = 100 * np.exp(0.01 * steps.cumsum() + 0.15 * noise)
        series = Series("north", "bread", Frequency(), dates[:365], sales, np.full(365, True))
        *_, [effect] = measure_interventions(series, dates[365:], [Intervention(name="nothing", start="2024-08-01")])
        found.append(effect.p_value)
    assert 0.01 <= np.mean(np.less(found, 0.05)) <= 0.11


def test_zeros_do_not_shrink_the_effect():
    truth = changed(200, "step", 1.0) / 100
    found = [
        measured(pd.Series(np.random.default_rng(seed).poisson(truth), truth.index)[:-28], event(200), holdout=0)
        for seed in range(8)
    ]
    assert np.mean([result.interventions.effect.item() for result in found]) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(("frequency", "periods"), [("W-SUN", 160), ("MS", 60)])
def test_weeks_and_months(frequency, periods):
    dates = pd.date_range("2020-01-01", periods=periods, freq=frequency)
    days = dates.days_in_month if frequency == "MS" else 7
    truth = pd.Series(100.0 * days * np.where(np.arange(periods) >= periods - 10, 0.7, 1), dates)
    start = dates[-10] - 6 * DAY * int(frequency != "MS")
    result = forecasting.forecast(
        rows(Draw(0.03, 0).sales(truth, ahead=0)),
        settings={"interventions": [{"name": "rival", "start": start.date()}]},
    )
    assert result.interventions.effect.item() == pytest.approx(-0.3, abs=0.03)


def test_what_cannot_be_measured_says_why_and_costs_no_other():
    events = event(80), event(80), event(-5), event(2000), event(10, stores=["north"], groups=["other 0"])
    result = run(shop(DRAW.sales(changed(80, "step", -0.3)), 1), settings={"interventions": events})
    table = part(result.interventions)
    assert table.effect.tolist() == pytest.approx([-0.3, np.nan, np.nan, np.nan], abs=0.03, nan_ok=True)
    for verdict, words in zip(table.verdict[1:], ["same points", "lies ahead", "5 points before"], strict=True):
        assert words in verdict
    constant = measured(pd.Series(5.0, demand().index), event(80)).interventions
    assert constant.verdict.item().startswith("There is no effect to measure.")


def test_a_step_has_no_rate():
    with pytest.raises(InputError, match=r"interventions\[1\]: a step has no rate"):
        measured(DRAW.sales(demand()), event(80, rate=0.5))

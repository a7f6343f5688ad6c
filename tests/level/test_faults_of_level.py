"""Trends, steps and stray days: the level must follow what lasts and ignore what does not."""

import numpy as np
import pytest

from tests.support.shops import (
    AS_OF,
    DAY,
    Draw,
    age,
    alone_or_not,
    assert_days,
    assert_level,
    assert_right,
    demand,
    each_draw,
    part,
    predict,
    run,
    shop,
)


@each_draw
@pytest.mark.parametrize("days", [21, 90, 420, 800])
@pytest.mark.parametrize("level", [0.5, 100, 1e6])
def test_steady_demand_is_forecast_as_it_is(draw, days, level):
    truth = demand(days, level=level)
    forecast = predict(draw.sales(truth))
    assert_level(forecast, truth, draw.level_slack + draw.noise / np.sqrt(days))
    assert_days(forecast, truth, draw.day_slack + 2 * draw.noise / np.sqrt(days / 7))


@each_draw
@pytest.mark.parametrize("days", [90, 420])
def test_a_decline_that_would_cross_zero_stays_low_and_never_rebounds(draw, days):
    truth = demand(days)
    truth *= np.clip(age(truth) + 10, 0, None) / days
    forecast = predict(draw.sales(truth))
    last_week = truth[AS_OF - 6 * DAY : AS_OF].sum()
    weeks = forecast.to_numpy().reshape(4, 7).sum(axis=1)
    assert 0.2 * last_week <= weeks[0] <= (1 + draw.level_slack) * last_week
    assert weeks[3] <= 1.02 * weeks[0]


@each_draw
@pytest.mark.parametrize("daily_change", [-0.01, -0.003, 0.003])
def test_a_long_steady_trend_is_carried_on(draw, daily_change):
    truth = demand(240)
    truth *= np.exp(-daily_change * age(truth))
    # Damping may give up half of what the trend adds over the horizon.
    assert_level(predict(draw.sales(truth)), truth, draw.level_slack + 7 * abs(daily_change))


@each_draw
@pytest.mark.parametrize("burst", [(3, 3, 3), (2, 4, 8), (1.5, 2, 3, 4.5, 7), (10,)], ids=str)
def test_a_burst_in_the_last_days_does_not_explode(draw, burst):
    truth = demand()
    sales = draw.sales(truth)
    sales.iloc[-len(burst) :] *= np.array(burst)
    ahead = part(run(shop(sales)).forecasts)
    assert ahead.forecast.max() <= max(burst) * truth.max()
    assert ahead.upper_95.max() <= 2 * max(burst) * truth.max()
    assert 0.9 <= ahead.forecast.iloc[14:].sum() / truth.iloc[-14:].sum() <= 1.5


@pytest.mark.slow
@each_draw
@pytest.mark.parametrize("days", [45, 420])
@pytest.mark.parametrize("days_ago", [0, 3, 20])
@pytest.mark.parametrize("times", [10, 1000, -15], ids=["extra zero", "barcode", "large return"])
def test_one_stray_day_bends_neither_the_forecast_nor_its_bounds(draw, days, days_ago, times):
    sales = draw.sales(demand(days))
    clean = part(run(shop(sales)).forecasts)
    sales[AS_OF - days_ago * DAY] *= times
    result = run(shop(sales))
    ahead = part(result.forecasts)
    assert_level(ahead.forecast, clean.forecast, draw.level_slack / 2)
    assert_days(ahead.forecast, clean.forecast, draw.day_slack)
    assert_level(ahead.upper_95, clean.upper_95, 0.05 + draw.level_slack)
    assert part(result.history).mark[AS_OF - days_ago * DAY] == ("mistyped" if times > 0 else "return")


@each_draw
@alone_or_not
def test_a_mistyped_day_and_the_return_that_corrects_it_cancel(draw, neighbours):
    truth = demand()
    sales = draw.sales(truth)
    sales[AS_OF - 5 * DAY] += 9000
    sales[AS_OF - 4 * DAY] -= 9000
    assert_right(predict(sales, neighbours), truth, draw)


@each_draw
def test_a_day_typed_too_small_is_ignored(draw):
    truth = demand()
    sales = draw.sales(truth)
    sales[AS_OF - DAY] /= 100
    assert_right(predict(sales), truth, draw)


@each_draw
def test_a_mistyped_day_a_year_ago_is_not_an_anniversary(draw):
    truth = demand(800)
    sales = draw.sales(truth)
    sales[AS_OF - 355 * DAY] *= 100
    assert_right(predict(sales), truth, draw)


@pytest.mark.slow
@pytest.mark.parametrize("step", [-0.2, -0.1, 0.1, 0.2])
@pytest.mark.parametrize(("noise", "days_ago"), [(0.04, 14), (0.04, 21), (0.08, 28), (0.1, 42)])
@pytest.mark.parametrize("days", [200, 800])
def test_a_lasting_step_some_weeks_ago_is_followed(step, noise, days_ago, days):
    """Each step is over six standard errors of the mean since, so no doubt excuses a miss."""
    before = demand(days)
    truth = before * np.where(age(before) < days_ago, 1 + step, 1)
    forecasts = [predict(Draw(noise, seed).sales(truth)) for seed in range(4)]
    followed = (np.mean(forecasts) / before.iloc[-28:].mean() - 1) / step
    assert 0.75 <= followed <= 1.25


@each_draw
@pytest.mark.parametrize("times", [0.3, 2, 5])
def test_a_large_step_is_not_taken_for_a_run_of_outliers(draw, times):
    truth = demand()
    truth[age(truth) < 21] *= times
    assert_level(predict(draw.sales(truth)), truth, 1.5 * draw.level_slack)


@each_draw
def test_a_dip_that_has_ended_is_left_behind(draw):
    truth = demand()
    truth[AS_OF - 50 * DAY : AS_OF - 21 * DAY] *= 0.6
    assert_level(predict(draw.sales(truth)), truth, 1.5 * draw.level_slack)


@each_draw
@pytest.mark.parametrize("years", [1, 2, 3])
def test_last_years_panic_buying_is_not_repeated(draw, years):
    truth = demand(365 * years + 60, as_of="2021-03-01")
    truth["2020-03-09":"2020-03-22"] *= 2.5
    truth["2020-03-23":"2020-04-05"] *= 0.8
    assert_right(predict(draw.sales(truth), country="DE"), truth, draw)


@each_draw
def test_panic_buying_in_every_store_before_easter_is_not_repeated(draw):
    truth = demand(1150, as_of="2021-03-15")
    truth["2020-03-25":"2020-04-15"] *= 2
    forecast = predict(draw.sales(truth), neighbours=2, country="DE")
    assert_level(forecast, truth, draw.level_slack)
    assert_days(forecast, truth, draw.event_slack)


@each_draw
@pytest.mark.parametrize("as_of", ["2025-04-15", "2025-07-01", "2025-09-30"])
def test_a_season_seen_three_times_is_repeated(draw, as_of):
    truth = demand(1150, as_of)
    truth *= 1 + 0.5 * np.cos(2 * np.pi * (truth.index.day_of_year - 196) / 365.25)
    assert_level(predict(draw.sales(truth)), truth, 0.02 + draw.level_slack)


@pytest.mark.parametrize(("days", "days_ago"), [(5, [1]), (40, [1, 8])], ids=["in the first week", "two in six weeks"])
def test_mistyped_days_of_a_young_series_are_ignored(days, days_ago):
    truth = demand(days)
    typed = np.isin(age(truth), days_ago)
    result = run(shop(Draw(0.1, 1).sales(truth * np.where(typed, 100, 1))))
    assert_level(part(result.forecasts).forecast, truth, 0.15)
    assert list(part(result.history).query("mark == 'mistyped'").index) == list(truth.index[typed])


@each_draw
def test_a_mistyped_eve_of_a_holiday_is_not_repeated_if_another_year_refutes_it(draw):
    truth = demand(900)
    typed = truth * np.where(truth.index == "2024-10-02", 10, 1)
    assert_days(predict(draw.sales(typed), country="DE")["2025-10-02":"2025-10-02"], truth, draw.event_slack)


@each_draw
@pytest.mark.parametrize("days", [600, 800])
@pytest.mark.parametrize("times", [0.45, 2.2])
def test_last_years_step_is_not_repeated_as_a_season(draw, days, times):
    truth = demand(days)
    truth *= np.where(age(truth) < 355, times, 1)
    assert_level(predict(draw.sales(truth)), truth, draw.level_slack + 0.02)


@each_draw
def test_last_years_lockdown_is_not_repeated(draw):
    truth = demand(800)
    locked_down = (age(truth) < 360) & (age(truth) >= 280)
    assert_level(predict(draw.sales(truth * np.where(locked_down, 0.3, 1))), truth, draw.level_slack + 0.02)


@each_draw
@pytest.mark.parametrize("as_of", ["2025-04-25", "2025-10-01"], ids=["rising", "falling"])
def test_a_strong_season_seen_once_is_followed(draw, as_of):
    truth = demand(420, as_of)
    truth *= np.exp(0.5 * np.cos(2 * np.pi * (truth.index.day_of_year - 200) / 365))
    assert_level(predict(draw.sales(truth)), truth, draw.level_slack)

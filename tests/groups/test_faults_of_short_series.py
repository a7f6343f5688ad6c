"""Series with little to learn from: new, constant, or with a single sale."""

import numpy as np
import pandas as pd
import pytest

from tests.support.shops import (
    AS_OF,
    DAY,
    LADDER,
    WEEK,
    alone_or_not,
    assert_days,
    assert_level,
    assert_nothing,
    demand,
    each_draw,
    part,
    predict,
    rows,
    run,
    shop,
)


def older_stores(draw, truth):
    return [rows(draw.sales(size * truth, store), store) for store, size in (("east", 1), ("south", 2), ("west", 4))]


@each_draw
@pytest.mark.parametrize("days", [7, 10, 14])
def test_a_series_a_week_or_two_old_is_forecast_at_its_level(draw, days):
    truth = demand(days)
    ahead = part(run(shop(draw.sales(truth))).forecasts)
    assert_level(ahead.forecast, truth, 0.05 + 2.5 * draw.noise / np.sqrt(days))
    assert truth[ahead.index].between(ahead.lower_95, ahead.upper_95).all()


@pytest.mark.parametrize("days", [1, 2, 3])
def test_a_series_of_a_few_days_is_forecast_at_what_it_sold(days):
    sales = pd.Series([50.0, 54.0, 46.0][:days], pd.date_range(end=AS_OF, periods=days))
    result = run(shop(sales))
    assert part(result.forecasts).forecast.between(42, 58).all()
    assert part(result.series).fallback_reason.notna().all()


@pytest.mark.parametrize("days", [15, 17, 20, 26, 37, 59])
@pytest.mark.parametrize("as_of", ["2025-09-15", "2025-09-19", "2025-09-21"])
def test_a_short_history_keeps_each_weekday_in_its_place(days, as_of):
    truth = demand(days, as_of)
    forecast = predict(truth[:as_of])
    assert forecast.idxmax().day_name() == "Saturday"
    assert_days(forecast, truth, 0.1)


@each_draw
@pytest.mark.parametrize("days", [3, 6, 12])
def test_a_new_store_borrows_its_weekdays(draw, days):
    """Its own days, the last of them a Wednesday, say little or nothing of Saturdays."""
    truth = demand()
    result = run(pd.concat([rows(draw.sales(truth).iloc[-days:]), *older_stores(draw, truth)]))
    forecast = part(result.forecasts).forecast
    assert_level(forecast, truth, 0.04 + 2.5 * draw.noise / np.sqrt(days))
    assert_days(forecast / forecast.mean(), truth / 100, draw.day_slack)
    assert part(result.series).status.item() == "new"
    assert part(result.history).index.min() == AS_OF - (days - 1) * DAY


@each_draw
def test_a_new_group_borrows_the_weekdays_of_its_store(draw):
    truth = demand()
    frame = shop(draw.sales(truth), neighbours=3)
    frame = frame[(frame.product_group != "bread") | (frame.date > AS_OF - 4 * DAY)]
    forecast = part(run(frame).forecasts).forecast
    assert_level(forecast, truth, 0.04 + 1.25 * draw.noise)
    assert_days(forecast / forecast.mean(), truth / 100, draw.day_slack)


@each_draw
def test_a_new_store_borrows_christmas(draw):
    truth = demand(800, "2025-12-10")
    december = truth.index.month == 12
    truth[december & truth.index.day.isin([22, 23])] *= 2
    truth[december & (truth.index.day == 25)] = 0
    frame = pd.concat([rows(draw.sales(truth).iloc[-40:]), *older_stores(draw, truth)])
    forecast = part(run(frame, country="DE").forecasts).forecast
    assert_days(forecast["2025-12-22":"2025-12-23"], truth, draw.event_slack)
    assert_nothing(forecast[["2025-12-25"]])


@each_draw
def test_a_store_with_weekdays_of_its_own_keeps_them(draw):
    """An office district: busy on Tuesday and quiet on Saturday, unlike the rest of the chain."""
    truth = demand(120, week=np.roll(WEEK, 3))
    frame = pd.concat([rows(draw.sales(truth)), *older_stores(draw, demand())])
    assert_days(part(run(frame).forecasts).forecast, truth, 0.03 + draw.day_slack)


@each_draw
def test_zero_rows_before_a_store_opened_are_not_sales(draw):
    truth = demand()
    sales = draw.sales(truth)
    sales.iloc[:-21] = 0
    frame = pd.concat([rows(sales), *older_stores(draw, truth)])
    assert_level(part(run(frame).forecasts).forecast, truth, 1.5 * draw.level_slack)


@pytest.mark.parametrize("days", [5, 30, 800])
@pytest.mark.parametrize("value", [0.001, 7, 1e9])
def test_a_constant_series_stays_constant(days, value):
    sales = pd.Series(float(value), pd.date_range(end=AS_OF, periods=days))
    ahead = part(run(shop(sales), country="DE").forecasts)
    np.testing.assert_allclose(ahead.forecast, value, rtol=1e-3)
    if days >= 30:
        np.testing.assert_allclose(ahead[LADDER], value, rtol=0.1)


@alone_or_not
@pytest.mark.parametrize("value", [0, -2], ids=["zeros", "only returns"])
def test_a_series_that_never_sold_is_forecast_at_zero(neighbours, value):
    sales = pd.Series(float(value), pd.date_range(end=AS_OF, periods=100))
    assert predict(sales, neighbours).max() == 0


@alone_or_not
@pytest.mark.parametrize("days_ago", [20, 100, 299])
def test_a_single_sale_is_not_a_daily_habit(neighbours, days_ago):
    sales = pd.Series(0.0, pd.date_range(end=AS_OF, periods=300))
    sales[AS_OF - days_ago * DAY] = 5
    assert predict(sales, neighbours).sum() <= 2 * 5


@pytest.mark.parametrize("days_ago", [0, 3])
def test_a_single_recent_sale_after_a_year_of_zero_rows(days_ago):
    sales = pd.Series(0.0, pd.date_range(end=AS_OF, periods=365))
    sales[AS_OF - days_ago * DAY] = 5
    assert predict(sales, neighbours=2).mean() <= (5 if days_ago == 0 else 2)

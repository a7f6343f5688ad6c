"""Days without sales: a shut door, an empty shelf, a delisted group and a slow seller each mean something else."""

import numpy as np
import pandas as pd
import pytest

from tests.support.shops import (
    AS_OF,
    DAY,
    LADDER,
    age,
    alone_or_not,
    assert_level,
    assert_nothing,
    assert_right,
    demand,
    each_draw,
    part,
    predict,
    rows,
    run,
    shop,
    whole_store,
)

with_or_without_rows = pytest.mark.parametrize("zero_rows", [True, False], ids=["zero rows", "no rows"])


def recorded(frame, zero_rows):
    return frame if zero_rows else frame[frame.quantity != 0]


@each_draw
@with_or_without_rows
@pytest.mark.parametrize("weeks", [3, 8, 100])
def test_a_store_that_closes_on_sundays_sells_nothing_then_and_as_before_on_other_days(draw, zero_rows, weeks):
    truth = demand()
    truth[(truth.index.day_of_week == 6) & (age(truth) < 7 * weeks)] = 0
    result = run(recorded(whole_store(draw, truth), zero_rows))
    ahead = part(result.forecasts)
    sunday = ahead.index.day_of_week == 6
    assert_nothing(ahead.forecast[sunday])
    assert_nothing(ahead.upper_80[sunday])
    assert list(ahead.closed) == list(sunday)
    assert_right(ahead.forecast[~sunday], truth, draw)
    assert part(result.history).mark[AS_OF - 3 * DAY] == "closed"


@each_draw
@pytest.mark.parametrize("weekday", [0, 2, 6])
def test_a_lone_series_that_begins_to_close_on_a_weekday(draw, weekday):
    truth = demand()
    truth[(truth.index.day_of_week == weekday) & (age(truth) < 28)] = 0
    forecast = predict(draw.sales(truth))
    assert_nothing(forecast[forecast.index.day_of_week == weekday])
    assert_right(forecast[forecast.index.day_of_week != weekday], truth, draw)


@each_draw
def test_a_store_that_begins_to_open_on_sundays(draw):
    truth = demand()
    truth[(truth.index.day_of_week == 6) & (age(truth) >= 35)] = 0
    forecast = part(run(whole_store(draw, truth)).forecasts).forecast
    assert_level(forecast[forecast.index.day_of_week == 6], truth, draw.event_slack)


@each_draw
def test_one_shut_sunday_is_not_a_habit(draw):
    truth = demand()
    truth[AS_OF - 3 * DAY] = 0
    assert_right(part(run(whole_store(draw, truth)).forecasts).forecast, truth, draw)


@each_draw
def test_a_counter_that_shuts_on_sundays_in_an_open_store(draw):
    truth = demand()
    truth[(truth.index.day_of_week == 6) & (age(truth) < 42)] = 0
    forecast = predict(draw.sales(truth), neighbours=2)
    assert forecast[forecast.index.day_of_week == 6].max() <= 5
    assert_right(forecast[forecast.index.day_of_week != 6], truth, draw)


@each_draw
@with_or_without_rows
@pytest.mark.parametrize(("country", "days"), [("US", 400), ("GB", 1100), (None, 400), (None, 760)])
def test_a_store_shut_on_christmas_day_is_shut_again(draw, zero_rows, country, days):
    truth = demand(days, as_of="2025-12-10")
    truth[(truth.index.month == 12) & (truth.index.day == 25)] = 0
    forecast = part(run(recorded(whole_store(draw, truth), zero_rows), country=country).forecasts).forecast
    assert_nothing(forecast[["2025-12-25"]])
    assert_level(forecast.drop("2025-12-25"), truth, draw.level_slack)
    assert forecast.drop("2025-12-25").min() >= 50


@each_draw
@with_or_without_rows
def test_a_refit_last_year_is_not_repeated(draw, zero_rows):
    truth = demand(800)
    truth[AS_OF - 360 * DAY : AS_OF - 345 * DAY] = 0
    assert_right(part(run(recorded(whole_store(draw, truth), zero_rows)).forecasts).forecast, truth, draw)


@each_draw
@with_or_without_rows
def test_a_store_just_reopened_after_a_refit_sells_as_before(draw, zero_rows):
    truth = demand()
    truth[AS_OF - 30 * DAY : AS_OF - 3 * DAY] = 0
    assert_right(part(run(recorded(whole_store(draw, truth), zero_rows)).forecasts).forecast, truth, draw)


@each_draw
@alone_or_not
@pytest.mark.parametrize("ended_days_ago", [0, 2, 20])
def test_ten_days_out_of_stock_are_not_lost_demand(draw, neighbours, ended_days_ago):
    truth = demand()
    sales = draw.sales(truth)
    gap = pd.date_range(end=AS_OF - ended_days_ago * DAY, periods=10)
    sales[gap] = 0
    result = run(shop(sales, neighbours))
    assert_right(part(result.forecasts).forecast, truth, draw)
    assert set(part(result.history).mark[gap]) <= ({"stock_out"} if neighbours else {"stock_out", "closed"})


@each_draw
def test_a_stock_out_without_rows_reads_as_one_with_zeros(draw):
    sales = draw.sales(demand())
    sales.iloc[-10:] = 0
    frame = shop(sales, neighbours=2)
    result = run(recorded(frame, zero_rows=False))
    pd.testing.assert_frame_equal(part(result.forecasts)[LADDER], part(run(frame).forecasts)[LADDER])
    assert part(result.series).status.item() == "out_of_stock"


@each_draw
@with_or_without_rows
@pytest.mark.parametrize("days_ago", [60, 120, 300])
def test_a_long_delisted_group_sells_nothing(draw, zero_rows, days_ago):
    sales = draw.sales(demand(500))
    sales.iloc[-days_ago:] = 0
    result = run(recorded(shop(sales, neighbours=2), zero_rows))
    assert_nothing(part(result.forecasts).forecast)
    assert_nothing(part(result.forecasts).upper_80)
    assert part(result.series).status.item() == "delisted"
    assert part(result.history).mark[AS_OF] == "delisted"


@each_draw
def test_a_return_does_not_bring_a_delisted_group_back(draw):
    sales = draw.sales(demand())
    sales.iloc[-120:] = 0
    sales.iloc[-4] = -3
    assert_nothing(predict(sales, neighbours=2))


@each_draw
def test_a_group_listed_again_is_forecast_at_its_new_level(draw):
    truth = demand(500)
    truth[age(truth) < 200] *= 0.5
    truth[AS_OF - 200 * DAY : AS_OF - 21 * DAY] = 0
    assert_level(predict(draw.sales(truth), neighbours=2), truth, 1.5 * draw.level_slack)


@each_draw
def test_a_seasonal_group_comes_back_with_its_season(draw):
    truth = demand(1150, as_of="2025-10-17")
    truth[truth.index.month < 11] = 0
    forecast = predict(draw.sales(truth), neighbours=2)
    assert forecast[:"2025-10-25"].mean() <= 15
    assert_level(forecast["2025-11-05":], truth, 0.3)


@pytest.mark.parametrize("rate", [0.05, 0.3, 1.0, 3.0])
@with_or_without_rows
def test_the_zeros_of_slow_sellers_are_real(rate, zero_rows):
    truth = demand(level=rate)
    chance = np.random.default_rng(4)
    past = truth[:AS_OF]
    slow = [rows(pd.Series(chance.poisson(past), past.index), group=f"slow {n}") for n in range(16)]
    result = run(recorded(pd.concat([rows(100 * past / rate), *slow]), zero_rows))
    ahead = result.forecasts[result.forecasts.product_group != "bread"]
    # Three standard errors of the mean of 16 series' last 60 days.
    assert ahead.forecast.mean() == pytest.approx(rate, abs=3 * np.sqrt(rate / (16 * 60)))
    if rate <= 1:
        assert (ahead.lower_80 == 0).mean() > 0.95
    if rate == 0.3:
        assert set(result.series.status[result.series.product_group != "bread"]) == {"slow_seller"}
        assert not result.history.mark.isin(["stock_out", "mistyped", "closed"]).any()


@pytest.mark.parametrize("seed", range(3))
def test_a_lone_slow_seller_with_rows_only_for_its_sales(seed):
    past = demand(level=0.4)[:AS_OF]
    sales = pd.Series(np.random.default_rng(seed).poisson(past), past.index)
    sales.iloc[-1] = 1
    forecast = predict(sales[sales > 0])
    assert forecast.mean() == pytest.approx(0.4, abs=0.18)
    assert forecast.min() > 0


@each_draw
def test_a_store_whose_upload_is_late_has_not_stopped_selling(draw):
    truth = demand()
    late = whole_store(draw, truth)
    frame = pd.concat([late[late.date <= AS_OF - 3 * DAY], whole_store(draw, truth).assign(store="south")])
    assert_right(part(run(frame).forecasts).forecast, truth, draw)


@each_draw
def test_a_store_shut_for_good_sells_nothing(draw):
    truth = demand()
    shut = whole_store(draw, truth)
    frame = pd.concat([shut[shut.date <= AS_OF - 150 * DAY], whole_store(draw, truth).assign(store="south")])
    assert_nothing(part(run(frame).forecasts).forecast)

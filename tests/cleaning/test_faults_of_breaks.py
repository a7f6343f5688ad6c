"""Silences that come back every year, and those that only seem to."""

import numpy as np
import pandas as pd
import pytest

from tests.support.shops import (
    AS_OF,
    Draw,
    age,
    alone_or_not,
    assert_level,
    assert_nothing,
    demand,
    part,
    rows,
    run,
    shop,
    whole_store,
)

DRAW = Draw(0.1, 4)
GROUPS = ("bread", "cake")


def assert_follows(result, truth, slack=0.08):
    forecast = part(result.forecasts).forecast
    shut = truth[forecast.index] == 0
    assert_nothing(forecast[shut])
    assert (forecast[~shut] > 0).all()
    assert_level(forecast, truth, slack)


@pytest.mark.parametrize("as_of", ["2025-07-25", "2025-08-12", "2025-08-30"])
@pytest.mark.parametrize("who", ["a lone series", "one group", "the store"])
def test_a_summer_break_is_taken_again_and_ends(who, as_of):
    truth = demand(1150, as_of)
    truth[truth.index.month == 8] = 0
    sales = (
        whole_store(DRAW, truth, GROUPS) if who == "the store" else shop(DRAW.sales(truth), 2 * (who == "one group"))
    )
    result = run(sales)
    assert_follows(result, truth)
    assert result.notes.empty


def test_a_break_that_keeps_its_weekdays():
    truth = demand(1150, "2025-07-22")
    truth[truth.index.isocalendar().week.isin([32, 33]).to_numpy()] = 0
    assert_follows(run(whole_store(DRAW, truth, GROUPS)), truth)


def test_a_leap_year_does_not_close_the_day_before_the_christmas_break():
    truth = demand(1200, "2024-12-10")
    truth[(truth.index.month == 12) & (truth.index.day >= 24)] = 0
    assert_follows(run(whole_store(DRAW, truth, GROUPS), country="DE"), truth)


@pytest.mark.parametrize("days", [690, 1200], ids=["second winter", "fourth winter"])
def test_a_store_that_shuts_for_the_winter_opens_in_spring(days):
    truth = demand(days, "2025-02-15")
    truth[truth.index.month.isin([11, 12, 1, 2])] = 0
    assert_follows(run(whole_store(DRAW, truth, GROUPS)), truth)


def test_a_break_that_is_overdue_is_not_taken():
    truth = demand(1150, "2025-08-12")
    truth[(truth.index.month == 8) & (truth.index.year < 2025)] = 0
    assert_level(part(run(shop(DRAW.sales(truth), 2)).forecasts).forecast, truth, DRAW.level_slack)


def test_two_of_many_stock_outs_that_meet_by_chance_are_no_break():
    truth = demand(1000)
    starts = np.array([60, 170, 250, 360, 400, 480, 650, 725])
    empty = np.isin(age(truth), starts[:, np.newaxis] - np.arange(8))
    assert_level(part(run(shop(DRAW.sales(truth * ~empty), 2)).forecasts).forecast, truth, DRAW.level_slack)


@alone_or_not
@pytest.mark.parametrize("years", [2.2, 4])
@pytest.mark.parametrize(
    "months", [[5, 6, 7, 8], [12], [1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12]], ids=["summer", "December", "not August"]
)
def test_monthly_sales_keep_to_their_months(months, years, neighbours):
    dates = pd.date_range(end="2026-09-01", periods=round(12 * years) + 12, freq="MS")
    truth = pd.Series(100.0 * dates.days_in_month * dates.month.isin(months), dates)
    sales = shop(Draw(0.04, 1).sales(truth, ahead=12), neighbours)
    assert_follows(run(sales, horizon=12), truth, 0.12)


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "periods"), [("MS", 20), ("MS", 36), ("W-SUN", 120)])
def test_the_empty_periods_of_slow_sellers_are_seldom_taken_for_a_break(rule, periods):
    dates, chance = pd.date_range("2022-01-01", periods=periods, freq=rule), np.random.default_rng(0)
    series = [pd.Series(chance.poisson(0.5 + n / 30, periods), dates) for n in range(60)]
    forecasts = run(pd.concat(rows(sales, group=str(n)) for n, sales in enumerate(series)), horizon=12).forecasts
    assert forecasts[forecasts.forecast == 0].product_group.nunique() <= 1


@alone_or_not
@pytest.mark.parametrize("ended_days_ago", [2, 6])
def test_a_stock_out_with_a_trickle_of_sales_is_not_lost_demand(neighbours, ended_days_ago):
    truth = demand()
    short = (age(truth) >= ended_days_ago) & (age(truth) < ended_days_ago + 10)
    result = run(shop(DRAW.sales(truth * np.where(short, 0.04, 1)), neighbours))
    assert_level(part(result.forecasts).forecast, truth, DRAW.level_slack)
    assert (part(result.history).mark[truth.index[short]] == "stock_out").all()


@pytest.mark.parametrize("years", [1, 2])
def test_a_stocktaking_day_is_closed_again_once_it_was_twice(years):
    truth = demand(800)
    truth[truth.index.isin(pd.to_datetime(["2024-09-26", "2023-09-26"][:years]))] = 0
    truth["2025-03-12"] = 0  # a power cut
    forecast = part(run(whole_store(DRAW, truth, GROUPS)).forecasts).forecast
    assert [f"{day:%F}" for day in forecast.index[forecast == 0]] == ["2025-09-26"] * (years - 1)


def test_silences_between_offers_are_no_yearly_break_and_no_empty_shelf():
    chance, dates, shops = np.random.default_rng(2), demand(1100).index, []
    for number in range(12):
        offer = np.repeat(chance.random(len(dates) // 14 + 1) < 0.25, 14)[: len(dates)].astype(float)
        sales = pd.Series(chance.poisson(0.15 * 20**offer), dates)
        shops.append(rows(sales, group=f"pasta {number}").assign(offer=offer))
    frame = pd.concat(shops)
    result = run(frame[frame.date <= AS_OF].drop(columns="offer"), drivers=frame.drop(columns="quantity"))
    assert (result.forecasts.forecast > 0).all()
    assert result.history.mark.isin(["stock_out", "off_season"]).mean() < 0.01

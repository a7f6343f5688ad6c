"""Holidays, the user's own events and closed days, and drivers."""

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import EASTER_ORTHODOX, easter

from tests.support.shops import (
    AS_OF,
    DAY,
    HORIZON,
    Draw,
    age,
    assert_days,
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
)


def lifted(truth, anchors, lifts):
    """The truth times a factor on each day so many days after an anchor."""
    truth = truth.copy()
    for offset, factor in lifts.items():
        truth[truth.index.isin(pd.DatetimeIndex(anchors) + offset * DAY)] *= factor
    return truth


def easters(method=3):
    return [easter(year, method) for year in range(2018, 2027)]


def assert_peaks(forecast, truth, usual, draw):
    """The special days are met, and the others are left alone."""
    special = (truth != usual)[forecast.index]
    assert_days(forecast[special], truth, draw.event_slack)
    assert_level(forecast[~special], truth, draw.level_slack)
    assert_days(forecast[~special], truth, draw.event_slack)


@each_draw
@pytest.mark.parametrize("country", ["DE", "US", None])
@pytest.mark.parametrize("as_of", ["2024-03-20", "2025-03-27"], ids=["early", "late"])
def test_easter_is_forecast_where_it_falls_this_year(draw, country, as_of):
    usual = demand(1500, as_of)
    truth = lifted(usual, easters(), {-3: 1.5, -2: 1.6, -1: 2.0})
    assert_peaks(predict(draw.sales(truth), country=country), truth, usual, draw)


@each_draw
def test_orthodox_easter_where_it_is_kept(draw):
    usual = demand(1500, "2024-04-15")
    truth = lifted(usual, easters(EASTER_ORTHODOX), {-2: 1.6, -1: 2.0})
    assert_peaks(predict(draw.sales(truth), country="GR"), truth, usual, draw)


@each_draw
@pytest.mark.parametrize("country", ["US", "DE", None])
@pytest.mark.parametrize("times", [2, 6])
def test_valentines_day_is_a_peak_though_no_public_holiday(draw, country, times):
    usual = demand(1150, "2025-02-01")
    truth = lifted(usual, [f"{year}-02-14" for year in range(2021, 2026)], {-1: (1 + times) / 2, 0: times})
    assert_peaks(predict(draw.sales(truth), country=country), truth, usual, draw)


@each_draw
def test_one_seen_christmas_helps(draw):
    usual = demand(400, "2025-12-10")
    truth = lifted(usual, ["2024-12-24", "2025-12-24"], {-2: 1.8, -1: 2.2, 0: 1.8})
    peak = predict(draw.sales(truth), country="DE")["2025-12-22":"2025-12-24"]
    assert 1.45 <= peak.sum() / usual[peak.index].sum() <= 2.3


@each_draw
def test_the_christmas_rush_is_not_carried_into_january(draw):
    truth = demand(1100, "2025-12-24")
    truth[(truth.index.month == 12) & (truth.index.day >= 11) & (truth.index.day <= 24)] *= 1.8
    assert_level(predict(draw.sales(truth), country="DE")["2026-01-02":], truth, 0.03 + draw.level_slack)


@each_draw
def test_thanksgiving_moves_with_its_thursday(draw):
    usual = demand(1500, "2024-11-10")
    thursdays = ["2020-11-26", "2021-11-25", "2022-11-24", "2023-11-23", "2024-11-28"]
    truth = lifted(usual, thursdays, {-2: 1.5, -1: 2.0, 0: 0.5})
    assert_peaks(predict(draw.sales(truth), country="US"), truth, usual, draw)


@each_draw
def test_pay_day_lifts_the_start_of_each_month(draw):
    usual = demand(800)
    truth = usual * np.where(usual.index.day <= 3, 1.4, 1)
    assert_peaks(predict(draw.sales(truth)), truth, usual, draw)


@each_draw
def test_each_store_keeps_the_holidays_of_its_own_region(draw):
    """Corpus Christi, 60 days after Easter, shuts the shops of Bavaria but not those of Berlin."""
    berlin = demand(800, "2025-06-05")
    munich = lifted(berlin, easters(), {60: 0})
    frame = pd.concat([rows(draw.sales(munich, "m"), "munich"), rows(draw.sales(berlin, "b"), "berlin")])
    regions = {"munich": {"country": "DE", "subdivision": "BY"}, "berlin": {"country": "DE", "subdivision": "BE"}}
    forecasts = run(frame, settings={"calendar": {"stores": regions}}).forecasts
    assert_nothing(part(forecasts, "munich").forecast[["2025-06-19"]])
    assert_level(part(forecasts, "munich").forecast, munich, draw.level_slack)
    assert_right(part(forecasts, "berlin").forecast, berlin, draw)


@each_draw
def test_the_users_own_event_is_learnt_from_its_earlier_dates(draw):
    usual = demand()
    fairs = [AS_OF - days * DAY for days in (330, 251, 160, 75, -12)]
    truth = lifted(usual, fairs, {0: 1.8})
    events = [{"name": "Town fair", "start": day.date()} for day in fairs]
    result = run(shop(draw.sales(truth)), settings={"calendar": {"events": events}})
    assert_peaks(part(result.forecasts).forecast, truth, usual, draw)
    assert "Town fair" in part(result.forecast_parts).event[fairs[-1]]


@each_draw
def test_listed_closed_days_sell_nothing_in_that_store_only(draw):
    truth = demand()
    frame = pd.concat(rows(draw.sales(truth, store), store) for store in ("north", "south"))
    closed = [{"start": "2025-09-22", "end": "2025-09-24", "stores": ["north"]}]
    forecasts = run(frame, settings={"calendar": {"closed": closed}}).forecasts
    assert_nothing(part(forecasts).upper_95["2025-09-22":"2025-09-24"])
    assert_right(part(forecasts).forecast["2025-09-25":], truth, draw)
    assert_right(part(forecasts, "south").forecast, truth, draw)


def promotions(usual, ongoing=False):
    """Promotions of five days at uneven gaps, one of them planned."""
    starts = [400, 361, 300, 262, 199, 150, 118, 66, 4 if ongoing else 30, -10]
    return pd.Series(np.isin(age(usual), [start - day for start in starts for day in range(5)]) * 1.0, usual.index)


def driver_frame(**columns):
    return pd.DataFrame(columns).rename_axis("date").reset_index()


@each_draw
@pytest.mark.parametrize("times", [1.4, 4])
@pytest.mark.parametrize("ongoing", [False, True], ids=["past", "running at the as-of date"])
def test_a_planned_promotion_lifts_its_days_and_no_others(draw, times, ongoing):
    usual = demand()
    promo = promotions(usual, ongoing)
    truth = usual * times**promo
    result = run(shop(draw.sales(truth)), drivers=driver_frame(promo=promo))
    assert_right(part(result.forecasts).forecast, truth, draw)
    assert (part(result.forecast_parts).drivers[promo.iloc[-HORIZON:] == 1] > 0).all()


@each_draw
def test_a_promotion_in_one_store_leaves_the_other_alone(draw):
    usual = demand()
    promo = promotions(usual)
    truth = usual * 2**promo
    frame = pd.concat([rows(draw.sales(truth)), rows(draw.sales(usual, "south"), "south")])
    forecasts = run(frame, drivers=driver_frame(promo=promo).assign(store="north")).forecasts
    assert_right(part(forecasts).forecast, truth, draw)
    assert_right(part(forecasts, "south").forecast, usual, draw)


@each_draw
def test_promotions_listed_only_on_their_own_days(draw):
    usual = demand()
    promo = promotions(usual)
    truth = usual * 2**promo
    assert_right(predict(draw.sales(truth), drivers=driver_frame(promo=promo[promo > 0])), truth, draw)


@each_draw
@pytest.mark.parametrize("list_price", [0.02, 250])
def test_a_planned_price_cut_sells_more(draw, list_price):
    usual = demand()
    cuts = np.random.default_rng(5).choice([1, 1, 0.9, 0.8], len(usual) // 7).repeat(7)
    cuts[-HORIZON:] = np.repeat([1, 0.8, 1, 0.9], 7)
    price = pd.Series(list_price * cuts, usual.index)
    truth = usual * cuts**-2
    assert_right(predict(draw.sales(truth), drivers=driver_frame(price=price)), truth, draw)


@each_draw
def test_the_weather_forecast_moves_sales_and_a_useless_driver_does_not(draw):
    usual = demand()
    chance = np.random.default_rng(6)
    warmth = pd.Series(chance.normal(5, 6, len(usual)), usual.index)
    truth = usual * np.exp(0.03 * (warmth - 5))
    drivers = driver_frame(temperature=warmth, lottery=chance.normal(size=len(usual)), constant=1.0)
    assert_right(predict(draw.sales(truth), drivers=drivers), truth, draw)


@each_draw
def test_a_promotion_with_no_plan_is_taken_to_end_and_the_user_is_warned(draw):
    usual = demand()
    promo = promotions(usual, ongoing=True)
    with pytest.warns(UserWarning, match="promo"):
        forecast = predict(draw.sales(usual * 2**promo), drivers=driver_frame(promo=promo[:AS_OF]))
    assert_right(forecast, usual, draw)


@each_draw
def test_a_price_with_no_plan_is_not_taken_to_be_zero(draw):
    usual = demand()
    price = 3 - 0.6 * promotions(usual)
    with pytest.warns(UserWarning, match="price"):
        forecast = predict(draw.sales(usual * (price / 3) ** -2), drivers=driver_frame(price=price[:AS_OF]))
    assert_right(forecast, usual, draw)


@each_draw
def test_a_regional_holiday_is_learnt_from_the_stores_own_sales_when_no_region_is_given(draw):
    berlin = demand(500, "2025-06-05")
    munich = lifted(berlin, easters(), {60: 0})
    frame = pd.concat([rows(draw.sales(munich, "m"), "munich"), rows(draw.sales(berlin, "b"), "berlin")])
    forecasts = run(frame, country="DE").forecasts
    assert_nothing(part(forecasts, "munich").forecast[["2025-06-19"]])
    assert_days(part(forecasts, "berlin").forecast[["2025-06-19"]], berlin, draw.event_slack)


@each_draw
@pytest.mark.parametrize("after_easter", [49, 40], ids=["Whit Sunday", "the Friday after Ascension"])
def test_a_closed_day_beside_a_moving_holiday_is_closed_again(draw, after_easter):
    usual = demand(500, "2025-05-20")
    truth = lifted(usual, easters(), {after_easter: 0})
    forecast = predict(draw.sales(truth), country="DE")
    assert_nothing(forecast[truth == 0])
    assert_level(forecast, truth, draw.level_slack)


@each_draw
@pytest.mark.parametrize(
    ("refit", "as_of"),
    [(("2024-05-04", "2024-05-12"), "2025-05-05"), (("2024-03-24", "2024-04-05"), "2025-04-01")],
    ids=["over Ascension and Mother's Day", "over Easter"],
)
def test_a_refit_that_fell_on_named_days_does_not_close_them_again(draw, refit, as_of):
    truth = demand(500, as_of)
    truth[slice(*refit)] = 0
    assert_days(predict(draw.sales(truth), country="DE"), truth, draw.event_slack)


@each_draw
def test_a_bridge_day_is_not_closed_in_a_year_without_the_bridge(draw):
    """German Unity Day fell on a Thursday in 2024, and falls on a Friday in 2025."""
    truth = demand(500)
    truth["2024-10-04"] = 0
    assert_days(predict(draw.sales(truth), country="DE")[["2025-10-04"]], truth, draw.event_slack)


@each_draw
def test_a_large_pay_day_peak_is_no_one_off_in_the_first_year(draw):
    usual = demand(300)
    truth = usual * np.where(usual.index.day <= 3, 2.5, 1)
    assert_peaks(predict(draw.sales(truth)), truth, usual, draw)


@each_draw
def test_a_short_strong_offer_seen_twice_is_no_one_off(draw):
    usual = demand(300)
    on_offer = np.isin(np.arange(len(usual)), [100, 101, 102, 210, 211, 212, 310, 311, 312])
    truth = usual * np.where(on_offer, 3, 1)
    drivers = pd.DataFrame({"date": usual.index, "offer": on_offer.astype(int)})
    assert_peaks(predict(draw.sales(truth), drivers=drivers), truth, usual, draw)


def test_a_first_christmas_day_is_taken_as_closed_where_shops_shut_and_the_user_is_told():
    truth = demand(200, "2025-12-10")
    sales, christmas = Draw(0.04, 1).sales(truth), ["2025-12-25"]
    with pytest.warns(UserWarning, match="closed on 2025-12-25"):
        assert_nothing(predict(sales, country="US")[christmas])
    opening = {"calendar": {"events": [{"name": "open", "start": "2025-12-25"}]}}
    assert_days(predict(sales, country="US", settings=opening)[christmas], truth, 0.15)
    assert_days(predict(sales, country="KR")[christmas], truth, 0.15)


def test_a_new_store_opens_on_christmas_day_if_its_chain_does():
    truth = demand(420, "2025-12-10")
    frame = pd.concat([rows(Draw(0.04, 1).sales(truth).iloc[-60:]), rows(Draw(0.04, 2).sales(truth), "older")])
    assert_days(part(run(frame, country="US").forecasts).forecast[["2025-12-25"]], truth, 0.15)


@each_draw
def test_discounts_of_many_sizes_listed_only_on_their_own_days(draw):
    usual = demand()
    discount = promotions(usual) * np.random.default_rng(0).uniform(20, 40, len(usual)).round(1)
    truth = usual * np.exp(0.02 * discount)
    assert_right(predict(draw.sales(truth), drivers=driver_frame(discount=discount[discount > 0])), truth, draw)


def test_offers_that_are_listed_only_beyond_the_horizon_are_a_plan():
    usual = demand()
    promo = promotions(usual)[:AS_OF]
    sales, listed = shop(Draw(0.1, 1).sales(usual[:AS_OF] * 2**promo, ahead=0)), promo[promo > 0]
    with pytest.warns(UserWarning, match="lacks planned values"):
        run(sales, drivers=driver_frame(promo=listed))
    listed[AS_OF + 90 * DAY] = 1
    assert run(sales, drivers=driver_frame(promo=listed)).notes.empty


def test_the_user_is_told_that_a_first_promotion_cannot_be_foreseen():
    usual = demand()
    promo = pd.Series(1.0 * (age(usual) < -7), usual.index)
    with pytest.warns(UserWarning, match="promo never changed"):
        run(shop(Draw(0.1, 1).sales(usual)), drivers=driver_frame(promo=promo))

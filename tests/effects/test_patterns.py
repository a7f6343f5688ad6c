"""Patterns that are sharp, or that move through the year: each is planted in a generated shop and must be forecast."""

import holidays
import numpy as np
import pandas as pd
import pytest

from tests.support.shops import (
    DAY,
    Draw,
    age,
    assert_days,
    assert_level,
    assert_nothing,
    demand,
    part,
    predict,
    rows,
    run,
    shop,
)

DRAW = Draw(0.07, 5)
QUICK = {"settings": {"holdout": 0}}


def check(truth, usual, slack=0.1, draw=DRAW, **options):
    """The special days are met together, and no day is further off than the few times it was seen excuse."""
    forecast = predict(draw.sales(truth), **QUICK, **options)
    special = forecast[(truth != usual)[forecast.index]]
    assert_level(special, truth, slack / min(len(special), 4) ** 0.5)
    assert_days(forecast, truth, slack)


def first_days(country, name):
    listed = holidays.country_holidays(country, years=range(2020, 2029), language="en_US")
    days = pd.Series(pd.to_datetime(sorted(day for day, label in listed.items() if name in label)))
    return days[~(days.diff() < 30 * DAY)]


def lifted(usual, anchors, first, last, times):
    return usual * np.where(
        usual.index.isin([day + n * DAY for day in anchors for n in range(first, last + 1)]), times, 1
    )


@pytest.mark.parametrize("days", [800, 1500])
@pytest.mark.parametrize(
    ("country", "name", "first", "last", "times", "as_of"),
    [
        ("VN", "Lunar New Year's Eve", -10, -1, 1.6, "2026-01-25"),
        ("SG", "Chinese New Year", -18, -1, 2.2, "2026-01-22"),
        ("IN", "Diwali", -12, -1, 1.8, "2025-09-28"),
        ("ID", "Eid al-Fitr", -29, -1, 1.4, "2026-02-10"),
        ("TR", "Eid al-Fitr", -29, -1, 0.5, "2026-03-08"),
        ("PK", "Eid al-Adha", 0, 1, 2.2, "2027-05-01"),
        ("US", "Thanksgiving Day", 1, 4, 2.5, "2025-11-10"),
        ("CO", "Assumption", 0, 0, 1.8, "2025-08-01"),
        ("KR", "Chuseok", -9, -1, 1.7, "2025-09-15"),
    ],
)
def test_the_days_around_a_moving_feast(country, name, first, last, times, as_of, days):
    usual = demand(days, as_of)
    check(
        lifted(usual, first_days(country, name), first, last, times),
        usual,
        0.2 if days < 1000 else 0.16,
        country=country,
    )


def test_a_ramadan_seen_once_is_no_one_off():
    usual = demand(420, "2026-02-10")
    check(lifted(usual, first_days("ID", "Eid al-Fitr"), -29, -1, 1.6), usual, 0.2, country="ID")


def test_a_day_off_in_lieu_sells_as_its_holiday():
    usual = demand(1400, "2026-06-20")
    days = pd.to_datetime([f"{year}-07-04" for year in range(2022, 2027)] + ["2026-07-03"])
    check(lifted(usual, days, 0, 0, 1.8), usual, 0.15, country="US")


def test_the_run_up_to_the_users_own_event():
    usual = demand(700)
    fairs = usual.index[np.isin(age(usual), [600, 410, 290, 120, -20])]
    events = [{"name": "Fair", "start": day.date()} for day in fairs]
    truth = lifted(usual, fairs, -6, -1, 1.6)
    assert_days(predict(DRAW.sales(truth), settings={"calendar": {"events": events}}), truth, 0.1)


PAYDAYS = {
    "the 25th": lambda days: days.day == 25,
    "the 10th to the 12th": lambda days: days.day.isin([10, 11, 12]),
    "the 15th and the last": lambda days: (days.day == 15) | days.is_month_end,
    "the 20th or the Friday before": lambda days: days.isin(
        [pd.offsets.BDay().rollback(day) for day in days[days.day == 20]]
    ),
    "every other Thursday": lambda days: (days - pd.Timestamp("2020-01-02")).days % 14 == 0,
}


@pytest.mark.parametrize("days", [300, 1100])
@pytest.mark.parametrize("payday", PAYDAYS)
def test_a_payday(payday, days):
    usual = demand(days)
    check(usual * np.where(PAYDAYS[payday](usual.index), 1.6, 1), usual)


@pytest.mark.parametrize("days", [800, 1500])
@pytest.mark.parametrize(
    ("first", "last", "times", "as_of"),
    [
        (601, 731, 2, "2025-05-20"),
        (601, 731, 2, "2025-07-20"),
        (410, 922, 1.6, "2025-09-10"),
        (808, 831, 0.5, "2025-07-30"),
    ],
)
def test_a_season_that_starts_and_ends_at_once(first, last, times, as_of, days):
    usual = demand(days, as_of)
    date = 100 * usual.index.month + usual.index.day
    check(usual * np.where((date >= first) & (date <= last), times, 1), usual, 0.13)


@pytest.mark.parametrize(
    ("weekdays", "months", "as_of"),
    [([5, 6], [6, 7, 8], "2025-08-20"), ([5, 6], [6, 7, 8], "2025-05-20"), ([4], [11, 12, 1, 2], "2025-10-20")],
)
def test_weekdays_that_change_with_the_season(weekdays, months, as_of):
    usual = demand(1150, as_of)
    check(usual * np.where(usual.index.day_of_week.isin(weekdays) & usual.index.month.isin(months), 1.8, 1), usual)


@pytest.mark.parametrize("given_as", ["offer", "price"])
@pytest.mark.parametrize("factors", [[2.8] * 2 + [1.25] * 10, [1.9] * 6 + [0.7] * 10], ids=["first days", "dip after"])
@pytest.mark.parametrize("every", [52, 150])
def test_the_course_of_a_campaign(factors, given_as, every):
    usual = demand(700)
    course = np.append(factors, np.ones(every))[(-3 - age(usual)) % every]
    drivers = pd.DataFrame({"date": usual.index, "x": 1.0 * (course > 1) if given_as == "offer" else 5 - (course > 1)})
    check(usual * course, usual, drivers=drivers)


def test_a_young_store_still_borrows_a_season_that_its_chain_has_sharply():
    truth = demand(1150, "2025-05-25")
    truth *= np.where(truth.index.month.isin([6, 7]), 2, 1)
    older = [rows(DRAW.sales(truth, name), name) for name in ("south", "west")]
    forecast = part(run(pd.concat([rows(DRAW.sales(truth).iloc[-70:]), *older]), **QUICK).forecasts).forecast
    assert_level(forecast["2025-06-08":], truth, 0.15)


def test_two_odd_days_that_meet_by_chance_are_no_pattern():
    truth = demand(800)
    odd = truth * np.where(truth.index.isin(pd.to_datetime(["2025-03-25", "2025-06-25"])), 2.5, 1)
    assert_days(predict(DRAW.sales(odd), **QUICK), truth, 0.08)


@pytest.mark.parametrize("as_of", ["2025-04-10", "2025-09-30"])
def test_past_its_plan_the_weather_returns_to_its_season(as_of):
    usual = demand(800, as_of)
    normal = 11 - 10 * np.cos(2 * np.pi * (usual.index.day_of_year.to_numpy() - 20) / 365.25)
    warmth = normal + 6 * np.isin(age(usual), range(15)) + np.random.default_rng(1).normal(0, 2, len(usual))
    drivers = pd.DataFrame({"date": usual.index, "warmth": warmth})[:-23]
    with pytest.warns(UserWarning, match="usual for the season"):
        forecast = predict(DRAW.sales(usual * np.exp(0.04 * (warmth - 11))), drivers=drivers, **QUICK)
    assert_level(forecast[10:], usual * np.exp(0.04 * (normal - 11)), 0.05)


def test_a_price_that_was_once_low_for_half_a_year_has_no_season():
    usual = demand(400)
    price = pd.Series(np.where((age(usual) > 170) & (age(usual) < 360), 2.0, 3.0), usual.index)
    drivers = price[:-28].rename("price").rename_axis("date").reset_index()
    with pytest.warns(UserWarning, match="price"):
        assert_level(predict(DRAW.sales(usual * 3 / price), drivers=drivers, **QUICK), usual, 0.04)


def young_shop(closed, days=150, sundays=True):
    truth = demand(days, "2025-04-05")
    truth[truth.index.isin(pd.to_datetime(closed)) | (truth.index.day_of_week == 6) & (not sundays)] = 0
    return truth


CHRISTMAS = ["2024-12-25", "2024-12-26", "2025-01-01"]


def test_a_shop_that_closed_only_at_christmas_opens_on_its_first_good_friday_and_the_user_is_told():
    truth = young_shop(CHRISTMAS)
    with pytest.warns(UserWarning, match="no Good Friday in their sales are taken to be open on 2025-04-18"):
        assert_days(predict(DRAW.sales(truth), country="GB", subdivision="ENG"), truth, 0.15)


def test_a_shop_that_keeps_all_rest_days_closes_on_its_first_good_friday_unless_an_event_opens_it():
    truth = young_shop(CHRISTMAS, sundays=False)
    with pytest.warns(UserWarning, match="no Good Friday in their sales are taken to be closed on 2025-04-18"):
        assert_nothing(predict(DRAW.sales(truth), country="DE")[["2025-04-18"]])
    opening = {"calendar": {"events": [{"name": "open", "start": "2025-04-18"}]}}
    with pytest.warns(UserWarning, match="Easter Monday"):
        assert predict(DRAW.sales(truth), country="DE", settings=opening)["2025-04-18"] > 0


def test_a_holiday_closes_the_shop_when_it_shares_its_day_with_another():
    """In 2011, Anzac Day fell on Easter Monday."""
    for closes in (["2009-04-13", "2010-04-05"], ["2009-04-25", "2010-04-25"]):
        truth = demand(800, "2011-04-10")
        truth[truth.index.isin(pd.to_datetime(closes))] = 0
        assert_nothing(part(run(shop(DRAW.sales(truth)), country="NZ", **QUICK).forecasts).forecast[["2011-04-25"]])


def test_a_shop_may_close_on_only_the_first_day_of_a_long_holiday():
    truth = lifted(demand(800, "2025-03-15"), first_days("PK", "Eid al-Fitr"), 0, 0, 0)
    forecast = predict(DRAW.sales(truth), country="PK", **QUICK)
    assert list(forecast.index[forecast == 0]) == [pd.Timestamp("2025-03-31")]


@pytest.mark.parametrize(("sunday", "country"), [("2026-02-08", "ID"), ("2025-05-18", None), ("2025-07-20", None)])
def test_weekly_sales_follow_ramadan_or_the_edges_of_a_season(sunday, country):
    daily = demand(1456, sunday)
    if country:
        daily = lifted(daily, first_days(country, "Eid al-Fitr"), -29, -1, 1.5)
    else:
        daily *= np.where(daily.index.month.isin([6, 7]), 2, 1)
    truth = daily.resample("W-SUN").sum()
    with pytest.warns(UserWarning, match="weekly"):
        forecast = predict(Draw(0.03, 1).sales(truth, ahead=4), horizon=4, country=country, **QUICK)
    assert_days(forecast, truth, 0.1)


def test_a_shop_that_opens_on_most_holidays_gets_no_note_for_a_new_one():
    truth = demand(330, "2025-09-20")
    truth["2024-12-25"] = 0
    assert run(shop(DRAW.sales(truth)), country="US", subdivision="NY", **QUICK).notes.empty

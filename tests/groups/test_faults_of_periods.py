"""Weekly and monthly sales, made by summing generated days."""

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

import forecasting
from tests.support.shops import (
    DAY,
    Draw,
    assert_days,
    assert_level,
    assert_nothing,
    part,
    predict,
    rows,
    run,
    shop,
)

# Box and Jenkins' series G: airline passengers by month, 1949 to 1960, in thousands.
AIRLINE = """
112 118 132 129 121 135 148 148 136 119 104 118 115 126 141 135 125 149 170 170 158 133 114 140
145 150 178 163 172 178 199 199 184 162 146 166 171 180 193 181 183 218 230 242 209 191 172 194
196 196 236 235 229 243 264 272 237 211 180 201 204 188 235 227 234 264 302 293 259 229 203 229
242 233 267 269 270 315 364 347 312 274 237 278 284 277 317 313 318 374 413 405 355 306 271 306
315 301 356 348 355 422 465 467 404 347 305 336 340 318 362 348 363 435 491 505 404 359 310 337
360 342 406 396 420 472 548 559 463 407 362 405 417 391 419 461 472 535 622 606 508 461 390 432
"""

each_draw = pytest.mark.parametrize("draw", [Draw(0.02, 1), Draw(0.06, 2)], ids=lambda draw: f"noise {draw.noise}")
each_dating = pytest.mark.parametrize("rule", ["MS", "ME"], ids=["first day", "last day"])


def days(start, end, swing=0.0):
    """Daily demand, higher in summer by the swing."""
    dates = pd.date_range(start, end)
    return pd.Series(100 * (1 + swing * np.cos(2 * np.pi * (dates.day_of_year - 196) / 365.25)), dates)


def weeks(daily, rule="W-SUN"):
    return daily.resample(rule).sum(min_count=7).dropna()


def with_easter(daily, times):
    eves = [pd.Timestamp(easter(year)) - before * DAY for year in set(daily.index.year) for before in range(1, 5)]
    return daily * np.where(daily.index.isin(eves), times, 1)


def forecast_last(periods, truth, draw, **options):
    forecast = predict(draw.sales(truth, ahead=periods), horizon=periods, **options)
    assert list(forecast.index) == list(truth.index[-periods:])
    return forecast


@each_dating
def test_the_airline_series_is_forecast_within_five_percent(rule):
    passengers = pd.Series(np.array(AIRLINE.split(), float), pd.date_range("1949-01-01", periods=144, freq=rule))
    forecast = predict(passengers.iloc[:-12], horizon=12)
    assert (forecast / passengers.iloc[-12:] - 1).abs().mean(skipna=False) < 0.05


@each_draw
@pytest.mark.parametrize("weekday", ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"])
def test_weeks_may_end_on_any_weekday(draw, weekday):
    truth = weeks(days("2021-01-01", "2025-06-30", swing=0.3), f"W-{weekday}")
    forecast = forecast_last(13, truth, draw)
    assert_level(forecast, truth, 0.02 + draw.level_slack)
    assert_days(forecast, truth, draw.event_slack)


@pytest.mark.parametrize(("rule", "periods"), [("W-SAT", 13), ("MS", 12), ("ME", 12)])
def test_the_default_horizon_counts_periods(rule, periods):
    dates = pd.date_range("2021-01-01", periods=40 + periods, freq=rule)
    forecasts = forecasting.forecast(rows(Draw(0.05, 1).sales(pd.Series(100.0, dates), ahead=periods))).forecasts
    assert list(part(forecasts).index) == list(dates[-periods:])


@each_draw
@pytest.mark.parametrize("country", ["DE", None])
@pytest.mark.parametrize("end", ["2021-02-14", "2022-02-13"], ids=["in a 53-week year", "after one"])
def test_the_christmas_week_stays_in_place_across_53_week_years(draw, country, end):
    daily = days("2013-01-01", end)
    daily[(daily.index.month == 12) & (daily.index.day >= 18) & (daily.index.day <= 24)] *= 2
    truth = weeks(daily)
    assert_days(forecast_last(13, truth, draw, country=country), truth, draw.event_slack)


@each_draw
@pytest.mark.parametrize("rule", ["W-SUN", "W-SAT"])
@pytest.mark.parametrize("end", ["2024-05-12", "2025-05-11"], ids=["early", "late"])
def test_the_easter_week_moves(draw, rule, end):
    truth = weeks(with_easter(days("2019-01-01", end), 2), rule)
    assert_days(forecast_last(13, truth, draw, country="DE"), truth, draw.event_slack)


@each_draw
@each_dating
def test_easter_moves_between_march_and_april(draw, rule):
    """Its eves fell in March in 2013, 2016 and 2018, and do again in 2024 after five Aprils."""
    truth = with_easter(days("2012-01-01", "2024-06-30"), 4).resample(rule).sum()
    assert_days(forecast_last(6, truth, draw, country="DE"), truth, draw.event_slack)


@each_dating
@pytest.mark.parametrize("start", ["2022-11-01", "2019-01-01"], ids=["14 months", "5 years"])
def test_a_month_sells_by_its_length(rule, start):
    truth = days(start, "2024-12-31").resample(rule).sum()
    assert_days(forecast_last(12, truth, Draw(0.002, 1)), truth, 0.02)


@each_draw
@each_dating
def test_months_follow_their_season_and_trend(draw, rule):
    daily = days("2019-01-01", "2024-12-31", swing=0.4)
    truth = (daily * np.linspace(1, 1.5, len(daily))).resample(rule).sum()
    forecast = forecast_last(12, truth, draw)
    assert_level(forecast, truth, 0.02 + draw.level_slack)
    assert_days(forecast, truth, draw.event_slack)


@each_draw
@pytest.mark.parametrize(("rule", "periods"), [("W-SUN", 4), ("W-SUN", 30), ("MS", 4), ("ME", 11)])
def test_less_than_a_year_is_forecast_at_its_level(draw, rule, periods):
    truth = days("2022-01-03", "2024-06-30").resample(rule).sum().iloc[-periods - 4 :]
    assert_level(forecast_last(4, truth, draw), truth, 0.02 + 2.5 * draw.noise / np.sqrt(periods))


@each_draw
@pytest.mark.parametrize("rule", ["W-SUN", "ME"])
@pytest.mark.parametrize("periods_ago", [1, 3, 10])
def test_one_mistyped_period_is_ignored(draw, rule, periods_ago):
    truth = days("2020-01-06", "2024-06-30", swing=0.2).resample(rule).sum().iloc[1:]
    sales = draw.sales(truth, ahead=6)
    sales.iloc[-periods_ago] *= 10
    assert_days(predict(sales, horizon=6), truth, draw.event_slack)


@each_draw
def test_weeks_without_rows_leave_the_others_on_their_dates(draw):
    truth = weeks(days("2021-01-01", "2025-06-30", swing=0.3))
    sales = draw.sales(truth, ahead=13)
    assert_days(predict(sales.drop(sales.index[[20, 21, 90, -3]]), horizon=13), truth, draw.event_slack)


@each_draw
def test_a_weekly_step_is_followed(draw):
    truth = weeks(days("2022-01-01", "2025-06-30"))
    truth.iloc[-13 - 10 :] *= 1.25
    assert_level(forecast_last(13, truth, draw), truth, 0.03 + draw.level_slack)


@each_draw
@pytest.mark.parametrize(("rule", "periods"), [("MS", 3), ("W-SUN", 4)])
@pytest.mark.parametrize("times", [0.6, 1.7])
def test_a_large_step_of_the_last_periods_is_not_taken_for_outliers(draw, rule, periods, times):
    truth = days("2020-01-06", "2024-06-30").resample(rule).sum().iloc[1:]
    truth.iloc[-4 - periods :] *= times
    assert_level(forecast_last(4, truth, draw), truth, 0.05 + 1.5 * draw.noise)


@each_draw
def test_a_group_delisted_half_a_year_ago_sells_nothing(draw):
    truth = weeks(days("2022-01-01", "2025-06-30"))
    sales = draw.sales(truth, ahead=13)
    frame = shop(sales, neighbours=1)
    frame = frame[(frame.product_group != "bread") | (frame.date < sales.index[-26])]
    assert_nothing(part(run(frame, horizon=13).forecasts).forecast, level=700)

"""What must hold of any result, on seeded chains of awkward series."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.support.shops import KEY, LADDER, WEEK, assert_sound, rows, run

FIGURES = ["forecast", *LADDER]
HORIZON = 17  # ends inside a period of totals

each_chain = pytest.mark.parametrize(
    ("seed", "rule"), [*((seed, "D") for seed in range(6)), (6, "W-SAT"), (7, "W-MON"), (8, "MS"), (9, "ME")]
)


def awkward_sales(chance, dates):
    """Counts of any size, with some of: a trend, a step, a gap, a stray day, a return, a late start, an early end."""
    time = np.linspace(0, 1, len(dates))
    mean = 10 ** chance.uniform(-1, 3) * WEEK[dates.day_of_week] * np.exp(chance.normal(0, 0.7) * time)
    mean *= np.where(time > chance.random(), chance.choice([1, 1, 0.3, 2]), 1)
    sales = chance.poisson(mean * chance.gamma(10, 0.1, len(dates))).astype(float)
    gap = chance.integers(len(dates))
    sales[gap : gap + chance.choice([0, 0, 10, 1000])] = 0
    sales[chance.integers(len(dates))] *= chance.choice([1, 100, -5])
    return pd.Series(sales, dates).iloc[-chance.choice([len(dates), len(dates), 1 + chance.integers(len(dates))]) :]


@cache
def chain(seed, rule):
    chance = np.random.default_rng(seed)
    longest = {"D": 800, "W": 200, "M": 70}[rule[0]]
    end = pd.Timestamp("2024-01-01") + pd.Timedelta(days=int(chance.integers(730)))
    dates = pd.date_range(end=end, periods=chance.integers(20, longest), freq=rule)
    return pd.concat(
        [rows(awkward_sales(chance, dates), store, group) for store in ("007", "7", "Юг") for group in "abc"],
        ignore_index=True,
    )


def forecast_of(frame):
    return run(frame, HORIZON, country="DE")


@cache
def result_of(seed, rule):
    return forecast_of(chain(seed, rule))


def figures(table):
    order = [name for name in (*KEY, "date", "period") if name in table]
    return table.sort_values(order)[FIGURES].to_numpy(float)


@each_chain
def test_every_series_is_forecast_for_the_periods_after_the_last_date(seed, rule):
    expected = pd.date_range(chain(seed, rule).date.max(), periods=HORIZON + 1, freq=rule)[1:]
    for _, series in result_of(seed, rule).forecasts.groupby(KEY):
        assert sorted(pd.to_datetime(series.date)) == list(expected)


@each_chain
def test_no_forecast_runs_away(seed, rule):
    most_sold = chain(seed, rule).groupby(KEY).quantity.max().clip(lower=0)
    assert (result_of(seed, rule).forecasts.groupby(KEY).forecast.max() <= 3 * most_sold).all()


@pytest.mark.slow
@each_chain
@pytest.mark.parametrize("unit", [0.001, 12.5])
def test_the_unit_of_measure_only_scales_the_results(seed, rule, unit):
    frame, original = chain(seed, rule), result_of(seed, rule)
    scaled = forecast_of(frame.assign(quantity=frame.quantity * unit))
    np.testing.assert_allclose(figures(scaled.forecasts) / unit, figures(original.forecasts), rtol=1e-4, atol=1e-6)
    np.testing.assert_allclose(figures(scaled.totals) / unit, figures(original.totals), rtol=1e-4, atol=1e-6)
    np.testing.assert_allclose(scaled.cover.cover / unit, original.cover.cover, rtol=1e-4, atol=1e-6)
    pd.testing.assert_series_equal(scaled.history.mark, original.history.mark)


@each_chain
def test_the_order_of_rows_changes_nothing(seed, rule):
    shuffled, original = forecast_of(chain(seed, rule).sample(frac=1, random_state=seed)), result_of(seed, rule)
    np.testing.assert_array_equal(figures(shuffled.forecasts), figures(original.forecasts))
    np.testing.assert_array_equal(figures(shuffled.totals), figures(original.totals))


@each_chain
def test_a_days_sales_may_come_in_several_rows(seed, rule):
    halves = chain(seed, rule).assign(quantity=lambda frame: frame.quantity / 2)
    split = forecast_of(pd.concat([halves, halves]))
    np.testing.assert_array_equal(figures(split.forecasts), figures(result_of(seed, rule).forecasts))


def test_the_callers_frame_is_left_as_it_was():
    frame = chain(0, "D").copy()
    forecast_of(frame)
    pd.testing.assert_frame_equal(frame, chain(0, "D"))


@each_chain
def test_totals_are_the_sums_of_their_forecasts(seed, rule):
    result = result_of(seed, rule)
    assert_sound(result.totals)
    assert len(result.totals) == (9 + 3 + 3 + 1) * result.totals.period.nunique()
    for total in result.totals.itertuples():
        covered = result.forecasts[result.forecasts.date.between(total.start_date, total.end_date)]
        for name in KEY:
            if pd.notna(getattr(total, name)):
                covered = covered[covered[name] == getattr(total, name)]
        assert total.forecast == pytest.approx(covered.forecast.sum(), rel=1e-9, abs=1e-9)


@each_chain
def test_the_periods_of_totals_make_up_the_whole(seed, rule):
    result = result_of(seed, rule)
    whole_chain = result.totals[result.totals.store.isna() & result.totals.product_group.isna()]
    sums = whole_chain.groupby(whole_chain.period == 0).forecast.sum()
    np.testing.assert_allclose(sums, [result.forecasts.forecast.sum()] * 2, rtol=1e-9)


@each_chain
def test_the_parts_add_up_to_the_forecast(seed, rule):
    result = result_of(seed, rule)
    both = result.forecasts.merge(result.forecast_parts, on=[*KEY, "date"], how="left", validate="one_to_one")
    parts = both[["level", "trend", "weekday", "calendar", "drivers"]].sum(axis=1, skipna=False)
    np.testing.assert_allclose(parts, both.forecast, rtol=1e-9, atol=1e-6)


@each_chain
def test_each_series_members_weigh_one_in_all(seed, rule):
    members = result_of(seed, rule).forecast_members
    assert (members.weight >= 0).all()
    np.testing.assert_allclose(members.groupby(KEY).weight.sum(), np.ones(9))


@each_chain
def test_history_shows_what_sold(seed, rule):
    history = result_of(seed, rule).history
    sold = chain(seed, rule).query("quantity > 0")
    both = sold.merge(history.assign(date=pd.to_datetime(history.date)), on=[*KEY, "date"], how="left")
    np.testing.assert_array_equal(both.actual, both.quantity)

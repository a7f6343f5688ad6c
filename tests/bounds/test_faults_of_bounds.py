"""Bounds and cover must hold as often as they say, on generated chains whose future is drawn from the same law."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from tests.support.shops import AS_OF, DAY, KEY, demand, rows, run

STORES, GROUPS = 12, 10


def independent(chance, mean):
    return mean * chance.gamma(25, 1 / 25, len(mean))


def skewed(chance, mean):
    return mean * chance.lognormal(-0.18, 0.6, len(mean))


def counts(chance, mean):
    return chance.poisson(mean / 5).astype(float)


def spells(chance, mean):
    """Good and bad days come in runs, so that a week's total varies far more than independent days would make it."""
    return mean * np.exp(lfilter([1], [1, -0.7], chance.normal(0, 0.12, len(mean))))


def drifting(chance, mean):
    return independent(chance, mean) * np.exp(chance.normal(0, 0.02, len(mean)).cumsum())


each_law = pytest.mark.parametrize("law", [independent, skewed, counts, spells, drifting])


@cache
def outcome(law, days=420):
    """The result of a chain, and what it then sold."""
    chance, truth = np.random.default_rng(7), demand(days)
    frame = pd.concat(
        rows(pd.Series(law(chance, truth.to_numpy()), truth.index), f"store {store}", f"group {group}")
        for store in range(STORES)
        for group in range(GROUPS)
    )
    return run(frame[frame.date <= AS_OF]), frame[frame.date > AS_OF]


def held(table, level):
    return table.quantity.between(table[f"lower_{level}"], table[f"upper_{level}"]).mean()


def daily(law, days=420):
    result, sold = outcome(law, days)
    return sold.merge(result.forecasts.astype({"date": sold.date.dtype}), on=[*KEY, "date"])


def weekly(law):
    result, sold = outcome(law)
    period = ((sold.date - AS_OF - DAY).dt.days // 7 + 1).rename("period")
    return sold.groupby([*KEY, period]).quantity.sum().reset_index().merge(result.totals, on=[*KEY, "period"])


@pytest.mark.slow
@each_law
def test_daily_bounds_hold_as_often_as_they_say(law):
    assert 0.76 <= held(daily(law), 80) <= 0.86
    assert 0.925 <= held(daily(law), 95) <= 0.98


@pytest.mark.slow
@pytest.mark.parametrize("days", [14, 35, 90])
def test_the_bounds_of_short_series_allow_for_how_little_is_known(days):
    assert 0.74 <= held(daily(independent, days), 80) <= 0.92
    assert held(daily(independent, days), 95) >= 0.91


@each_law
def test_forecasts_are_means_not_medians(law):
    table = daily(law)
    assert table.forecast.sum() / table.quantity.sum() == pytest.approx(1, abs=0.035)


@pytest.mark.slow
@each_law
def test_the_bounds_of_weekly_totals_hold_as_often_as_they_say(law):
    assert 0.73 <= held(weekly(law), 80) <= 0.89
    assert 0.91 <= held(weekly(law), 95) <= 0.99


@each_law
def test_cover_suffices_about_19_times_in_20(law):
    result, _ = outcome(law)
    first_week = weekly(law).query("period == 1").merge(result.cover[[*KEY, "cover"]], on=KEY)
    assert (first_week.quantity <= first_week.cover).mean() >= 0.89
    # It is not bought with waste: the 95th percentile of the misses is all the margin that is needed.
    needed = (first_week.quantity / first_week.forecast).quantile(0.95) - 1
    assert (first_week.cover / first_week.forecast).median() - 1 <= 1.6 * needed


def chain_margin(result):
    totals = result.totals
    week = totals[totals.store.isna() & totals.product_group.isna() & (totals.period == 1)]
    return ((week.upper_95 - week.lower_95) / 2 / week.forecast).item()


def test_independent_errors_cancel_in_the_chains_total():
    """A day's 95% margin is 39%; that of 840 independent days together is 1.4%."""
    assert 0.008 <= chain_margin(outcome(independent)[0]) <= 0.04


def test_errors_that_all_stores_share_do_not_cancel():
    """Weather moves every store by 20% a day, so the margin of the chain's week stays at 15%."""
    chance, past = np.random.default_rng(8), demand()[:AS_OF]
    weather = independent(chance, past)
    frame = pd.concat(rows(weather * chance.gamma(400, 1 / 400, len(past)), f"store {store}") for store in range(12))
    assert 0.11 <= chain_margin(run(frame)) <= 0.24

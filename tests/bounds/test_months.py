"""Monthly sales have few periods for their season, so their past errors flatter the forecast most."""

import numpy as np
import pandas as pd
import pytest

from tests.support.shops import KEY, rows, run

KNOWN, AHEAD = 26, 12


@pytest.fixture(scope="module")
def outcome():
    """Groups with seasons of their own and levels that wander, and what they then sold."""
    chance, months = np.random.default_rng(0), pd.date_range("2022-01-01", periods=KNOWN + AHEAD, freq="MS")

    def sales():
        season = 0.2 * np.sin(2 * np.pi * (months.month.to_numpy() / 12 + chance.random()))
        level = chance.normal(0, 0.03, len(months)).cumsum() + chance.normal(0, 0.05, len(months))
        return pd.Series(30 * months.days_in_month.to_numpy() * np.exp(season + level), months)

    frame = pd.concat(rows(sales(), group=f"group {group}") for group in range(80))
    settings = {"holdout": 0, "cover": {"periods": 1, "service_level": 0.9}}
    return run(frame[frame.date < months[KNOWN]], AHEAD, settings=settings), frame


@pytest.mark.slow
def test_the_bounds_of_months_hold_at_least_as_often_as_they_say(outcome):
    result, frame = outcome
    both = frame.merge(result.forecasts.astype({"date": frame.date.dtype}), on=[*KEY, "date"])
    # The widening is set by real sales, whose seasons change from year to year as these do not.
    assert 0.8 <= both.quantity.between(both.lower_80, both.upper_80).mean() <= 0.93


@pytest.mark.slow
def test_a_total_of_one_month_is_widened_for_hindsight_only_once(outcome):
    """Its 90% cover is that month's upper 80% bound. Twice the season's hindsight would add a quarter to the margin."""
    result, _ = outcome
    first = result.forecasts.groupby(KEY).first().join(result.cover.set_index(KEY).cover)
    assert ((first.cover - first.forecast) / (first.upper_80 - first.forecast)).median() == pytest.approx(1, abs=0.1)

"""The one-pass sums give what NumPy gives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.analysis.least_squares.lines import fit_line
from forecasting.analysis.sums import all_finite, lagged_products, mean_and_squares, places_in_cycle, season_means

VALUES = np.random.default_rng(0).normal(50, 10, 101)


@given(st.lists(st.integers(-400, 400)), st.integers(1, 53))
def test_places_in_a_cycle_are_remainders(times, period):
    time = np.array(times, dtype=np.int64)
    assert places_in_cycle(time, period).tolist() == (time % period).tolist()


@given(st.lists(st.floats()))
def test_finite_values_are_told_from_others(values):
    assert all_finite(np.array(values, dtype=float)) == np.isfinite(values).all()


def test_means_squares_and_lines():
    season, x = np.arange(101) % 7, np.arange(101.0)
    assert mean_and_squares(VALUES) == pytest.approx((VALUES.mean(), 101 * VALUES.var()))
    assert season_means(season, VALUES, 8) == pytest.approx([*(VALUES[s::7].mean() for s in range(7)), 0])
    assert fit_line(x, VALUES) == pytest.approx(np.polyfit(x, VALUES, 1)[::-1])


def test_lagged_products_reach_past_the_end():
    centred = VALUES[:5] - VALUES[:5].mean()
    assert lagged_products(VALUES[:5], 6) == pytest.approx([*np.correlate(centred, centred, "full")[4:], 0, 0])

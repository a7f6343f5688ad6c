import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.analysis import smooth
from forecasting.settings.analysis import SmoothingSettings


@given(st.lists(st.integers(-100, 1000), min_size=1, max_size=50), st.none() | st.integers(1, 60))
def test_the_window_shrinks_on_both_sides_alike(values, window):
    reaches = [min((window or 20) // 2, day, len(values) - 1 - day) for day in range(len(values))]
    expected = [np.mean(values[day - reach : day + reach + 1]) for day, reach in enumerate(reaches)]
    assert smooth(values, SmoothingSettings(window=window)) == pytest.approx(expected)

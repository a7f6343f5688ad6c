"""The compiled windows, against pandas, SciPy and NumPy."""

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter
from scipy.signal import lfilter

from forecasting.analysis.local_means import fading_sums, quantile, runs, sliding_medians, window_mean, window_median

each_seed = pytest.mark.parametrize("seed", range(10))


def sample(seed):
    """Counts, so that there are ties."""
    chance = np.random.default_rng(seed)
    length = chance.integers(30, 200)
    return chance.poisson(5, length).astype(float), chance.random(length) > 0.3, int(chance.integers(0, 8))


@each_seed
def test_window_means_are_those_of_pandas(seed):
    values, usable, reach = sample(seed)
    rolled = pd.Series(values).where(usable).rolling(2 * reach + 1, center=True, min_periods=1).mean()
    assert window_mean(values, usable, reach) == pytest.approx(rolled.interpolate(limit_direction="both").to_numpy())


@each_seed
@pytest.mark.parametrize("width", [1, 4, 21])
def test_sliding_medians_are_the_upper_middle_values(seed, width):
    values = sample(seed)[0]
    assert list(sliding_medians(values, width)) == list(np.sort(sliding_window_view(values, width))[:, width // 2])


@each_seed
def test_window_medians_skip_what_is_not_usable(seed):
    values, usable, reach = sample(seed)
    inner = slice(reach, usable.sum() - reach)
    expected = median_filter(values[usable], 2 * reach + 1)[inner]
    assert list(window_median(values, usable, reach)[usable][inner]) == list(expected)


def test_fewer_values_than_the_window_give_their_own_median():
    assert list(window_median(np.array([9.0, 1, 5, 700]), np.array([True, True, True, False]), 10)) == [5] * 4


@each_seed
def test_fading_sums_are_a_recursive_filter(seed):
    values = sample(seed)[0]
    assert fading_sums(values, np.array([2.0, 30.0]))[1] == pytest.approx(lfilter([1], [1, -(0.5 ** (1 / 30))], values))


@each_seed
@pytest.mark.parametrize("level", [0, 0.03, 0.5, 0.97, 1])
def test_quantiles_are_numpys(seed, level):
    values = sample(seed)[0]
    assert quantile(values, level) == pytest.approx(np.quantile(values, level))


def test_runs_may_touch_both_ends():
    assert runs(np.array([1, 1, 0, 0, 1], dtype=bool)).tolist() == [[0, 2], [4, 5]]

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kstwobign

from benchmarks.change_points import SHAPES, share_right
from forecasting import InputError, find_change_points
from forecasting.analysis import detect_changes
from forecasting.analysis.change_points.brodsky_darkhovsky import splits
from forecasting.settings.analysis import ChangePointSettings

DAYS = np.arange(365)
WEEK = np.resize([0.8, 0.8, 0.9, 1.0, 1.2, 1.6, 0.7], 365)


def noise(n=365, seed=0):
    return np.random.default_rng(seed).normal(size=n)


@pytest.mark.parametrize("name", [name for name, shape in SHAPES.items() if shape.target])
def test_the_default_reaches_its_rates(name):
    assert share_right(SHAPES[name], "piecewise", years=100, seed=7) >= SHAPES[name].target


@pytest.mark.parametrize("length", [4, 5, 6, 8, 12, 20, 50])
def test_short_noise_seldom_raises_an_alarm(length):
    assert np.mean([bool(find_change_points(noise(length, seed))) for seed in range(200)]) <= 0.05


@pytest.mark.parametrize(
    "draw",
    [lambda rng: rng.poisson(0.3 * WEEK), lambda rng: 100 * WEEK + 5 * rng.standard_t(3, 365)],
    ids=["slow seller", "heavy tails"],
)
def test_noise_that_is_not_normal_seldom_raises_an_alarm(draw):
    rng = np.random.default_rng(0)
    assert np.mean([bool(find_change_points(draw(rng), 7)) for _ in range(60)]) <= 0.05


@pytest.mark.parametrize(
    ("values", "points"),
    [
        ([], []),
        ([3], []),
        ([3, 9], []),
        ([np.nan] * 9, []),
        ([5] * 50, []),
        (range(100), []),
        ([1, 1, 1, 5, 5, 5], [3]),
        ([10, 11, 9, 10, 12, 10, 20, 21, 19, 20], [6]),
        ([0] * 5 + [1] * 5 + [0] * 5, [5, 10]),
        ([0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0], [5]),
        ([1] * 20 + [50] + [1] * 20, []),
        ([1] * 30 + [9], []),
        ([1] * 30 + [9] * 4, [30]),
        ([1] * 3 + [9] * 30, [3]),
        ([1] * 9 + [np.nan] * 3 + [9] * 9, [12]),
        ([1e300] * 9 + [-1e300] * 9, [9]),
        (pd.Series([0] * 9 + [4] * 9, index=range(50, 68)), [9]),
    ],
)
def test_plain_cases(values, points):
    assert find_change_points(values) == points


@pytest.mark.parametrize("age", range(1, 12))
def test_a_fresh_step_waits_a_week_and_is_then_dated_truly(age):
    values = 100 + noise(120) + 15 * (np.arange(120) >= 120 - age)
    assert find_change_points(values, 7) == ([120 - age] if age >= 7 else [])


def test_a_two_week_promotion_and_a_mistyped_day_are_no_changes():
    values = 100 * WEEK + 5 * noise() + 40 * (abs(DAYS - 100) < 7) + 9000 * (DAYS == 250)
    assert find_change_points(values, 7) == []


def test_a_step_and_a_turn_are_told_apart_and_measured():
    values = (100 + 30 * (DAYS >= 100) + 0.5 * np.maximum(DAYS - 250, 0)) * WEEK + 3 * noise()
    step, turn = detect_changes(values, 7)
    assert (step.kind, step.index, turn.kind) == ("level", 100, "trend")
    assert (step.relative_size, turn.size, turn.index) == pytest.approx((0.3, 0.5, 250), rel=0.07)
    assert min(step.statistic, turn.statistic) > step.threshold


@pytest.mark.filterwarnings("error")
@given(st.lists(st.integers(-5, 60) | st.just(0), max_size=80), st.sampled_from([None, 2, 7, 12]), st.integers(-40, 40))
def test_points_lie_in_order_inside_any_series_whatever_its_unit(values, period, power):
    points = find_change_points(values, period)
    assert np.all(np.diff([0, *points, len(values)]) >= 2) or not points
    assert find_change_points(np.array(values) * 2.0**power, period) == points


@pytest.mark.parametrize(("values", "period"), [(["a", "b"], None), ([[1, 2], [3, 4]], None), ([1, 2], 0), ([1], 2.5)])
def test_bad_input_is_refused(values, period):
    with pytest.raises(InputError):
        find_change_points(values, period)


def splits_by_the_formula(z, p, offset=0):
    size = len(z)
    if size < 2:
        return []
    y = [abs(n / size * (1 - n / size) * (z[:n].mean() - z[n:].mean())) for n in range(1, size)]
    n, g, h = np.argmax(y) + 1, np.sqrt(size) * max(y), z.std(ddof=1) * kstwobign.isf(p)
    if g <= h:
        return []
    return [*splits_by_the_formula(z[:n], p, offset), (offset + n, g, h), *splits_by_the_formula(z[n:], p, offset + n)]


@pytest.mark.parametrize("p", [0.01, 0.05, 0.2])
def test_the_study_splits_as_its_formula_says(p):
    z = noise() + 2 * (DAYS >= 90) - 0.02 * np.maximum(DAYS - 200, 0)
    assert len(splits(z, p)) > 1
    np.testing.assert_allclose(splits(z, p), splits_by_the_formula(z, p))


def test_the_study_reads_the_trimmed_differences_of_the_smoothed_series():
    values = 300 - np.abs(DAYS - 180) + 5 * noise()
    reach = np.minimum(10, np.minimum(DAYS, DAYS[::-1]))
    smoothed = [values[day - k : day + k + 1].mean() for day, k in zip(DAYS, reach, strict=True)]
    expected = [position + 7 for position, _, _ in splits_by_the_formula(np.diff(smoothed)[6:-6], 0.05)]
    assert [
        point.index for point in detect_changes(values, 7, ChangePointSettings(method="study", min_distance=2))
    ] == expected
    assert min(abs(np.subtract(expected, 180))) <= 3


def test_the_study_keeps_the_stronger_of_two_near_points():
    values = 300.0 - np.abs(DAYS - 180)
    every = detect_changes(values, 7, ChangePointSettings(method="study"))
    kept = detect_changes(values, 7, ChangePointSettings(method="study", min_distance=15))
    assert len(kept) < len(every)
    assert max(every, key=lambda point: point.statistic / point.threshold).index in [point.index for point in kept]
    assert np.all(np.diff([point.index for point in kept]) >= 15)


@pytest.mark.parametrize("period", [None, 7])
@pytest.mark.parametrize("typed", [1e6, 4006381333931, -1e9])
def test_a_barcode_typed_as_a_quantity_does_not_hide_a_step(period, typed):
    values = np.random.default_rng(0).normal(np.repeat([100.0, 130.0], [200, 165]), 5)
    values[50] = typed
    assert find_change_points(values, period) == [200]

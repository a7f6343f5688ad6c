"""Each test keeps near its level of 5% on noise, and finds what it is for. benchmarks/false_alarms.py has the table."""

from collections import Counter

import numpy as np
import pytest
from scipy.signal import lfilter

from forecasting import analysis

WEEK = np.array([-15.0, -20, -15, 0, 20, 45, -15])


def every_test(values):
    line = analysis.fit_curve(values).regression
    return [
        *analysis.trend_tests(values),
        *(test(values) for test in (analysis.zero_mean, analysis.ljung_box, analysis.normality)),
        line.f_test(),
        analysis.turning_points(line.residuals),
        analysis.durbin_watson(line.residuals, line.design),
        analysis.breusch_godfrey(line.residuals, line.design),
    ]


def rates(tests, draws):
    found = Counter()
    for values in draws:
        found.update({test.test: int(test.rejected) for test in tests(values)})
    return {name: count / len(draws) for name, count in found.items()}


def noise(count, length):
    return np.random.default_rng(length).normal(size=(count, length))


@pytest.mark.slow
@pytest.mark.parametrize("length", [30, 200])
def test_on_noise(length):
    found = rates(every_test, noise(1000, length))
    assert len(found) == 11
    assert {name: rate for name, rate in found.items() if not 0.025 <= rate <= 0.08} == {}


def test_a_season_is_no_trend():
    week = np.resize(WEEK, 280)
    found = rates(lambda values: analysis.trend_tests(values, 7), week + noise(1000, 280) * (1 + week / 100))
    assert {name: rate for name, rate in found.items() if not 0.025 <= rate <= 0.08} == {}


@pytest.mark.parametrize(
    ("spoil", "tests"),
    [
        (lambda e: e + np.linspace(-2, 2, 100), ["split_half_t", "runs", "f_ratio"]),
        (lambda e: e * np.repeat([1, 2], 50), ["split_half_f"]),
        (lambda e: e + 9 * (np.arange(100) == 40), ["irwin", "normality"]),
        (lambda e: e + 0.5, ["zero_mean"]),
        (lambda e: lfilter([1], [1, -0.8], e), ["durbin_watson", "breusch_godfrey", "ljung_box", "turning_points"]),
    ],
    ids=["trend", "spread", "jump", "bias", "correlation"],
)
def test_what_is_there_is_found(spoil, tests):
    found = rates(every_test, spoil(noise(50, 100)))
    assert min(found[name] for name in tests) >= 0.7


def test_few_series_of_noise_have_an_outlier():
    flagged = [bool(analysis.find_outliers(analysis.auto_arima(e))) for e in lfilter([1], [1, -0.5], noise(400, 200))]
    assert 0.01 <= np.mean(flagged) <= 0.08


def test_outliers_are_found_with_their_kind_and_size():
    right = []
    for shocks in noise(40, 200):
        shocks[120] -= 9
        values = 50 + lfilter([1], [1, -0.7], shocks) + 9 * (np.arange(200) == 60)
        found = {outlier.index: outlier for outlier in analysis.find_outliers(analysis.auto_arima(values), 3.5)}
        assert [found[at].value - found[at].expected for at in (60, 120)] == pytest.approx([9, -9], abs=4)
        right.append([found[60].kind, found[120].kind] == ["additive", "innovational"])
    assert np.mean(right) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "rate"), [("step", 0), ("pulse", 0), ("gradual", 0.8), ("decaying", 0.8)])
def test_the_interval_of_an_intervention_holds(kind, rate):
    impact = analysis.Impact(kind, 120)
    draws = lfilter([1], [1, -0.5], noise(100, 200)) + 6 * impact.shape(200, rate)
    effects = [analysis.fit_interventions(values, [impact])[0] for values in draws]
    assert np.mean([effect.interval[0] < 6 < effect.interval[1] for effect in effects]) >= 0.88
    assert np.std([effect.size for effect in effects]) == pytest.approx(
        np.mean([effect.standard_error for effect in effects]), rel=0.25
    )
    assert np.median([effect.rate or 0 for effect in effects]) == pytest.approx(rate, abs=0.05)

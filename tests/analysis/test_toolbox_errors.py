"""A method given too little, or values outside its domain, says what it needs."""

from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting import analysis as a
from forecasting.analysis.curves import FAMILIES
from forecasting.analysis.smoothers import SMOOTHERS
from forecasting.errors import InputError
from forecasting.settings.analysis import SmoothingSettings, TrendSettings
from forecasting.settings.toolbox import ExponentialSmoothingSettings as Forms

METHODS = {
    **{name: partial(a.fit_curve, family=name) for name in FAMILIES},
    **{
        name: partial(getattr(a, name), period=4) for name in ("decompose", "census_1", "fit_regression", "trend_tests")
    },
    **{
        name: getattr(a, name)
        for name in ("periodogram", "split_half", "runs_test", "irwin", "zero_mean", "turning_points")
    },
    "durbin_watson": a.durbin_watson,
    "breusch_godfrey": a.breusch_godfrey,
    "gls": partial(a.fit_curve, family="power", settings=TrendSettings(estimation="gls")),
    "fourier": partial(a.fit_regression, period=6, harmonics=3),
    "holt_winters": partial(a.fit_exponential_smoothing, period=4),
    "interventions": partial(a.fit_interventions, impacts=[a.Impact("decaying", 6)]),
}
SERIES = st.lists(st.just(3) | st.integers(-2, 40), min_size=1, max_size=30)


@pytest.mark.parametrize("name", METHODS)
def test_too_few_points(name):
    with pytest.raises(InputError, match=r"needs at least \d+ points, and has 2"):
        METHODS[name]([1, 2])


@pytest.mark.parametrize("name", METHODS)
def test_a_missing_value(name):
    with pytest.raises(InputError, match="the one at position 20 is nan"):
        METHODS[name]([*range(1, 21), np.nan])


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (METHODS["logistic"], "values above zero, and 1 of 12 are not"),
        (METHODS["gompertz"], "values above zero, and 1 of 12 are not"),
        (partial(a.decompose, period=4, kind="multiplicative"), "multiplicative season needs values above zero"),
        (partial(a.decompose, period=7), "period of 7 needs at least 14 points, and has 12"),
        (partial(a.fit_exponential_smoothing, settings=Forms(trend="exponential")), "needs values above zero"),
        (partial(a.fit_exponential_smoothing, settings=Forms(season="additive")), "needs a season"),
        (
            partial(a.fit_curve, family="modified_exponential", settings=TrendSettings(asymptote=10)),
            "under its asymptote 10, and 2 of 12 are not",
        ),
        (partial(a.fit_regression, drivers={"age": np.arange(12)}), "cannot tell these terms apart"),
        (lambda y: a.fit_regression(y, drivers={"price": y % 3}).forecast(2), "price needs 14 values, and has 12"),
        (partial(a.fit_interventions, impacts=[a.Impact("step", 2)]), "5 points before it, and has 2"),
        (partial(a.fit_interventions, impacts=[a.Impact("step", 12)]), "1 point that it touches"),
        (partial(a.fit_interventions, impacts=[a.Impact("step", 6)] * 2), "cannot be told from it"),
    ],
)
def test_values_outside_the_domain(method, message):
    with pytest.raises(InputError, match=message):
        method(np.arange(12.0))


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(values=SERIES)
def test_any_series_gets_a_result_or_a_reason(name, values):
    with suppress(InputError):
        assert 0 <= getattr(METHODS[name](values), "p_value", 0) <= 1


@pytest.mark.parametrize("method", SMOOTHERS)
@settings(max_examples=40)
@given(values=SERIES, window=st.integers(1, 40), ends=st.sampled_from(["shrink", "truncate"]))
def test_a_smoother_takes_any_series_and_moves_with_it(method, values, window, ends):
    chosen = SmoothingSettings(method=method, window=window, ends=ends)
    smoothed = a.smooth(values, chosen)
    assert len(smoothed) == len(values)
    assert a.smooth(2 * np.array(values) + 5, chosen) == pytest.approx(2 * smoothed + 5, abs=1e-6)

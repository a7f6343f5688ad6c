"""What is written out by hand, against statsmodels, SciPy, pandas or plain counting."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, signal, stats
from statsmodels.stats.diagnostic import acorr_breusch_godfrey
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from forecasting import analysis
from forecasting.settings.analysis import ArimaSettings, SmoothingSettings, TrendSettings
from forecasting.settings.toolbox import ExponentialSmoothingSettings

TIME = np.arange(1.0, 121)
NOISE = signal.lfilter([1], [1, -0.4], np.random.default_rng(0).normal(size=120))
SALES = 50 + 0.3 * TIME + np.resize([-6.0, 1, 8, -3], 120) + NOISE


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("trailing_mean", pd.Series(SALES).rolling(7, min_periods=1).mean()),
        ("median", pd.Series(SALES).rolling(7, center=True, min_periods=1).median()),
        ("exponential", pd.Series([SALES[:7].mean(), *SALES]).ewm(span=7, adjust=False).mean()[1:]),
    ],
)
def test_smoothers(method, expected):
    settings = SmoothingSettings(method=method, window=7, ends="truncate")
    assert analysis.smooth(SALES, settings) == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize(
    ("trend", "season"), [("linear", "none"), ("exponential", "none"), ("damped", "additive"), ("none", "additive")]
)
def test_exponential_smoothing(trend, season):
    settings = ExponentialSmoothingSettings(trend=trend, season=season, alpha=0.3, beta=0.1, gamma=0.2, phi=0.9)
    fit = analysis.fit_exponential_smoothing(SALES, 4, settings)
    oracle = ExponentialSmoothing(
        SALES,
        trend={"none": None, "exponential": "mul"}.get(trend, "add"),
        damped_trend=trend == "damped",
        seasonal=None if season == "none" else "add",
        seasonal_periods=4,
        initialization_method="known",
        initial_level=fit.initial.level,
        initial_trend=None if trend == "none" else fit.initial.trend,
        initial_seasonal=None if season == "none" else fit.initial.indices,
    ).fit(
        smoothing_level=0.3, smoothing_trend=0.1, smoothing_seasonal=0.2 * (1 - 0.3), damping_trend=0.9, optimized=False
    )
    assert fit.fitted == pytest.approx(oracle.fittedvalues)
    assert fit.forecast(3) == pytest.approx(oracle.forecast(3))


def test_the_variance_of_exponential_smoothing():
    settings = ExponentialSmoothingSettings(trend="damped", season="additive", alpha=0.3, beta=0.1, gamma=0.2, phi=0.9)
    variance = np.diag(analysis.fit_exponential_smoothing(SALES, 4, settings).covariance(10))
    model = ETSModel(pd.Series(SALES), "add", "add", True, "add", 4, initialization_method="heuristic")
    oracle = model.smooth([0.3, 0.3 * 0.1, 0.2 * 0.7, 0.9]).get_prediction(120, 129).forecast_variance
    assert variance / variance[0] == pytest.approx(oracle / oracle[0])


def test_the_intervals_of_a_polynomial():
    fit, ahead = analysis.fit_curve(SALES, "polynomial", TrendSettings(degree=3)), np.array([60.0, 125, 140])
    oracle = sm.OLS(SALES, np.vander(TIME, 4)).fit().get_prediction(np.vander(ahead, 4))
    assert pytest.approx(oracle.conf_int(alpha=0.1)) == fit.confidence_interval(ahead, 0.9).T
    assert pytest.approx(oracle.conf_int(obs=True)) == fit.prediction_interval(ahead).T


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
@pytest.mark.parametrize(
    ("family", "function", "truth"),
    [
        ("modified_exponential", lambda x, a, b, c: c - a * b**x, (80, 0.97, 100)),
        ("modified_exponential", lambda x, a, b, c: c - a * b**x, (-80, 0.97, 20)),
        ("logistic", lambda x, a, b, c: c / (1 + b * np.exp(-a * x)), (0.06, 9, 100)),
        ("gompertz", lambda x, a, b, c: c * a ** (b**x), (0.1, 0.96, 100)),
    ],
)
def test_a_fitted_asymptote(family, function, truth, unit):
    y = function(TIME, *truth) + NOISE
    found = analysis.fit_curve(unit * y, family).regression
    coefficients, covariance = optimize.curve_fit(function, TIME, y, truth)
    assert found.coefficients[2] / unit == pytest.approx(coefficients[2], rel=1e-4)
    assert found.standard_errors[2] / unit == pytest.approx(covariance[2, 2] ** 0.5, rel=1e-2)


def test_generalised_least_squares():
    found = analysis.fit_regression(SALES, 4, ar1=True).regression
    oracle = sm.GLS(SALES, found.design, found.rho ** np.abs(TIME[:, None] - TIME)).fit()
    assert found.coefficients == pytest.approx(oracle.params)
    assert found.p_values == pytest.approx(oracle.pvalues)
    assert found.f_test().statistic == pytest.approx(oracle.fvalue)


def test_the_periodogram():
    found, (_, power) = analysis.periodogram(SALES), signal.periodogram(SALES, detrend="linear")
    assert found.shares == pytest.approx(power[1:] / power.sum())
    assert found.periods[found.peaks(2)].tolist() == [4, 2]


def test_the_residual_tests():
    found = analysis.fit_regression(SALES, 4).regression
    oracle = acorr_breusch_godfrey(sm.OLS(SALES, found.design).fit(), 3, result_object=False)
    test = analysis.breusch_godfrey(found.residuals, found.design, 3)
    assert (test.statistic, test.p_value) == pytest.approx(tuple(oracle)[2:4])
    assert analysis.zero_mean(NOISE).p_value == pytest.approx(stats.ttest_1samp(NOISE, 0).pvalue)


def test_durbin_and_watsons_p_value():
    found = analysis.fit_regression(SALES[:16], 4).regression
    test, draws = (
        analysis.durbin_watson(found.residuals, found.design),
        np.random.default_rng(0).normal(size=(16, 40000)),
    )
    left = draws - found.design @ np.linalg.lstsq(found.design, draws)[0]
    below = np.mean(np.sum(np.diff(left, axis=0) ** 2, axis=0) / np.sum(left**2, axis=0) < test.statistic)
    assert test.p_value == pytest.approx(2 * min(below, 1 - below), abs=0.02)


@pytest.mark.parametrize("values", [[0, 0, 0, 1, 0, 0, 1, 1, 1, 0], [0, 1, 0, 1, 0, 0, 1, 0, 0, 0], [1] * 9 + [0]])
def test_the_runs_distribution(values):
    orders = np.array([np.isin(range(10), ones) for ones in combinations(range(10), sum(values))])
    runs, test = 1 + np.diff(orders).sum(axis=1), analysis.runs_test(values)
    assert test.p_value == pytest.approx(np.mean(runs < test.statistic) + np.mean(runs == test.statistic) / 2)


def test_interventions():
    columns = np.column_stack([TIME > 70, TIME == 31]) * 1.0
    y, impacts = 20 + NOISE + columns @ [4, -6], [analysis.Impact("step", 70), analysis.Impact("pulse", 30)]
    effects = analysis.fit_interventions(y, impacts, settings=ArimaSettings(order=(1, 0, 0)))
    oracle = sm.tsa.SARIMAX(y, sm.add_constant(columns), (1, 0, 0)).fit(disp=False, cov_type="approx")
    assert [effect.size for effect in effects] == pytest.approx(oracle.params[1:3], abs=0.05)
    assert [effect.standard_error for effect in effects] == pytest.approx(oracle.bse[1:3], rel=0.06)

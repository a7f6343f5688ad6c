import numpy as np
import pytest
from scipy import stats

from forecasting.analysis import durbin_watson, fit_curve, turning_points
from forecasting.analysis.curves.logistic import by_fisher, growth_rates, with_growth_rate
from forecasting.settings.analysis import TrendSettings


def quadratic(case, x=None, **settings):
    return fit_curve(case["y"], "polynomial", TrendSettings(degree=case["degree"], **settings), x)


def test_quadratic_demand_trend(case):
    fit = quadratic(case)
    found = fit.regression
    case.check(coef=found.coefficients, fitted=found.fitted, forecast=fit.curve(case["forecast_t"]), r2=found.r2)


def test_durbin_watson_on_quadratic_residuals(case):
    found = quadratic(case).regression
    test, squares = durbin_watson(found.residuals, found.design), found.residuals @ found.residuals
    case.check(sse=squares, numerator=test.statistic * squares, dw=test.statistic)
    assert not test.rejected


def test_autocorrelated_residuals(case):
    errors = case["residuals"]
    test = durbin_watson(errors, np.vander(np.arange(len(errors)), case["regressors"] + 1))
    case.check(dw=test.statistic, numerator=test.statistic * (errors @ errors))
    case.check(r1=np.corrcoef(errors[1:], errors[:-1])[0, 1])
    assert test.rejected
    assert "resemble" in test.verdict


def test_trend_f_test(case):
    found = fit_curve(case["y"], "logarithmic").regression
    test = found.f_test()
    case.check(F=test.statistic, critical=stats.f.isf(0.05, 1, found.freedom))
    assert test.p_value == pytest.approx(stats.f.sf(case.expected["F"], 1, 4), rel=1e-3)


def test_power_trend_by_nonlinear_least_squares(case):
    found = fit_curve(case["y"], "power", TrendSettings(estimation="nonlinear")).regression
    case.check(coef=found.coefficients, sse=found.residuals @ found.residuals)


def test_linear_trend_adequacy_forecast(case):
    fit = fit_curve(case["y"])
    found, turns = fit.regression, turning_points(fit.regression.residuals)
    case.check(coef=found.coefficients, coef_se=found.standard_errors, coef_t=found.t_ratios, s=found.sigma)
    case.check(r2=found.r2, adj_r2=found.adjusted_r2, F=found.f_test().statistic, sse=found.residuals @ found.residuals)
    case.check(dw=durbin_watson(found.residuals, found.design).statistic, forecast=fit.curve(case["forecast_t"]))
    case.check(turning_points=turns.statistic)
    assert f"noise has {case.expected['turning_threshold'] + 1} to" in turns.verdict
    assert not turns.rejected
    lower, upper = fit.prediction_interval(case["forecast_t"])
    assert (upper - lower) / 2 == pytest.approx([8.3108, 8.6008, 8.9207], abs=1e-4)  # the book's are misprinted


def test_gls_quadratic_trend_with_ar_1_errors(case):
    found, plain = quadratic(case, case["t"], estimation="gls").regression, quadratic(case, case["t"]).regression
    case.check(mu=found.rho, coef=found.coefficients, sigma2=(1 - found.rho**2) * np.mean(plain.residuals**2))


def test_modified_exponential(case):
    fit = fit_curve(case["y"], "modified_exponential", TrendSettings(asymptote=case["asymptote"]))
    case.check(a=fit.curve.coefficients["a"], b=fit.curve.coefficients["b"], fitted=fit.regression.fitted)


def test_logistic_by_fishers_method(case):
    x, y = np.arange(1.0, 10), case["y"]
    rates, (a, b, c) = growth_rates(x, y), by_fisher(x, y).coefficients.values()
    line = fit_curve(rates, x=y[1:-1]).regression
    case.check(z=rates, a=a, slope=-a / c, r2=line.r2, F=line.f_test().statistic)
    assert (b, c) == pytest.approx((70.540, 401.088), abs=1e-3)
    rounded = with_growth_rate(x, y, case["rounded_a"], case["rounded_c"])
    case.check(b=rounded.coefficients["b"], fitted=rounded(x))
    assert np.sum(fit_curve(y, "logistic").regression.residuals ** 2) < np.sum((y - rounded(x)) ** 2)


def test_gompertz(case):
    fit = fit_curve(case["y"], "gompertz", TrendSettings(asymptote=case["asymptote"]))
    a, b, _ = fit.curve.coefficients.values()
    case.check(a=a, b=b, p_q=np.log10([-np.log10(a), b]), fitted=fit.regression.fitted)

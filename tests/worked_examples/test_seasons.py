import numpy as np
import pytest

from forecasting.analysis import census_1, correlogram, decompose, fit_curve, fit_regression, ljung_box, periodogram


def waves(y, period, harmonics):
    return fit_regression(y, period, harmonics=harmonics, trend=False)


def checked_decomposition(case, kind):
    y, parts = case["y"], decompose(case["y"], case["period"], kind)
    squares = np.sum((y - parts.fitted) ** 2)
    case.check(cma=parts.moving_average[2:-2], seasonal=parts.indices, trend=parts.line)
    case.check(sse=squares, r2=1 - squares / np.sum((y - y.mean()) ** 2))
    return parts


def test_additive_decomposition(case):
    forecast = checked_decomposition(case, "additive").forecast(case["horizon"])
    case.check(forecast=forecast)
    assert forecast == pytest.approx([9.4658, 7.0939, 7.9637], abs=1e-4)


def test_multiplicative_decomposition(case):
    parts = checked_decomposition(case, "multiplicative")
    forecast = parts.forecast(case["horizon"])
    case.check(trend_forecast=forecast / parts.indices[:2])
    assert forecast == pytest.approx([39.671, 48.865], abs=1e-3)  # the book adds the index


def test_series_g_census1(case):
    irregular = census_1(case["series"], case["period"], "multiplicative").irregular
    left, q = correlogram(irregular, lags=30), ljung_box(irregular, lags=30).statistic
    case.check(irregular_acf=left.acf, irregular_pacf=left.pacf, irregular_ljung_box_q_last_lag=q)


def test_trend_with_seasonal_dummies(case):
    fit = fit_regression(case["y"], case["period"])
    found = fit.regression
    case.check(coef=found.coefficients, coef_se=found.standard_errors, r2=found.r2, F=found.f_test().statistic)
    case.check(seasonal=fit.seasonal)


def test_monthly_harmonics(case):
    y = np.roll(case["y"], 1)  # the book's angle is 0 in December
    coefficients = waves(y, case["period"], case["harmonics"]).regression.coefficients
    case.check(a0=coefficients[0], a1_b1_a2_b2=coefficients[1:], spectrum=periodogram(y, trend=False).power[:2])
    case.check(fitted=np.roll(waves(y, case["period"], 1).regression.fitted, -1))


def test_fourier_series_no_trend(case):
    fits = [waves(case["y"], case["period"], harmonics) for harmonics in (1, 2, 3, case["harmonics"])]
    coefficients, spectrum = fits[-1].regression.coefficients, periodogram(case["y"], trend=False)
    case.check(a0=coefficients[0], coef=coefficients[1:], r2=[fit.regression.r2 for fit in fits[:3]])
    case.check(amplitude2=spectrum.power[1] ** 0.5, r2=spectrum.shares.cumsum()[:3], forecast=fits[1].forecast(1)[0])
    assert fits[-1].regression.r2 == pytest.approx(0.9806, abs=1e-4)  # printed as 0.976


def test_line_plus_fourier_residuals(case):
    line = fit_curve(case["y"])
    rest, trend = waves(line.regression.residuals, case["period"], case["harmonics"]), line.curve(case["forecast_t"])
    case.check(trend=line.regression.coefficients, trend_r2=line.regression.r2)
    case.check(coef=rest.regression.coefficients[1:], residual_r2=rest.regression.r2)
    case.check(correlation=np.corrcoef(case["y"], line.regression.fitted + rest.regression.fitted)[0, 1])
    case.check(forecast_trend=trend, forecast=trend + rest.forecast(2)[-1])


def test_time_as_a_regressor(case):
    found = fit_regression(case["y"], drivers={"x": case["x"]}).regression
    case.check(coef=found.coefficients, coef_t=found.t_ratios, r2=found.r2, F=found.f_test().statistic)
    y, x = (fit_curve(case[name]).regression for name in "yx")
    detrended = fit_regression(y.residuals, drivers={"x": x.residuals}, trend=False).regression
    case.check(y_trend=y.coefficients, x_trend=x.coefficients)
    case.check(detrended_slope=detrended.coefficients[1], detrended_r2=detrended.r2)


def test_sales_on_a_driver_plus_seasonal_dummies(case):
    plain, full = (
        fit_regression(case["y"], period, drivers={"x": case["x"]}, trend=False).regression
        for period in (None, case["period"])
    )
    case.check(plain_coef=plain.coefficients, plain_r2=plain.r2, coef=full.coefficients, coef_t=full.t_ratios)
    case.check(r2=full.r2, residual_r1=np.corrcoef(full.residuals[1:], full.residuals[:-1])[0, 1])

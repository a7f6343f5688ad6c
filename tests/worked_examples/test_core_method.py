import numpy as np
import pytest

from forecasting.analysis import auto_arima, correlogram, fit_trend_periodic, fit_trends, ljung_box, smooth
from forecasting.settings.analysis import ArimaSettings, SmoothingSettings, TrendSettings


def trends_by_family(values):
    return {trend.family: trend for trend in fit_trends(values).ranked}


def r2_of_logarithms(trend, values):
    return 1 - np.mean(np.log(trend.fitted / values) ** 2) / np.log(values).var()


def test_centred_3_point_mean(case):
    case.check(smoothed=smooth(case["y"], SmoothingSettings(window=case["window"], ends="truncate")))


def test_six_trend_families(case):
    trends = trends_by_family(case["y"])
    a_and_b = {name: list(trend.curve.coefficients.values()) for name, trend in trends.items()}
    case.check(
        linear=a_and_b["linear"],
        log=a_and_b["logarithmic"],
        power_b0=a_and_b["power"][0],
        exponential=a_and_b["exponential"],
    )
    quadratic, cubic = (fit_trends(case["y"], TrendSettings(families=["polynomial"], degree=n)).best for n in (2, 3))
    case.check(quadratic=list(quadratic.curve.coefficients.values()))
    case.check(cubic_first3=list(cubic.curve.coefficients.values())[:3])
    r2 = [trends["linear"].r2, trends["logarithmic"].r2, quadratic.r2, cubic.r2]
    r2 += [r2_of_logarithms(trends[name], case["y"]) for name in ("power", "exponential")]
    adjusted = [trend.adjusted_r2 for trend in (trends["logarithmic"], quadratic, cubic)]
    case.check(r2=r2, adj_r2=adjusted + [1 - 5 / 4 * (1 - share) for share in r2[4:]])
    misprinted = [a_and_b["power"][1], cubic.curve.coefficients["b3"], trends["linear"].adjusted_r2]
    assert misprinted == pytest.approx([0.3626, 0.0435, 0.9362], abs=1e-4)


def test_exponential_trend(case):
    trends = trends_by_family(case["y"])
    curve = trends["exponential"].curve
    case.check(
        a=curve.coefficients["a"],
        b=np.exp(curve.coefficients["b"]),
        r2=r2_of_logarithms(trends["exponential"], case["y"]),
        forecast=curve(case["forecast_t"]),
        linear_r2=trends["linear"].r2,
    )


def test_acf_10_points(case):
    case.check(acf=correlogram(case["series"], lags=3).acf, mean=case["series"].mean())


def test_pacf_10_points(case):
    pacf = correlogram(case["series"], lags=3).pacf
    case.check(pacf=pacf, phi_21=pacf[0] * (1 - pacf[1]))


def checked_sunspot_model(case):
    roots = np.sqrt(case["series"])
    settings = ArimaSettings(order=case.input["order"], constant=False, estimation="exact")
    fit = auto_arima(roots - roots.mean(), settings=settings)
    left = correlogram(fit.residuals, lags=25)
    case.check(
        phi=fit.ar,
        resid_acf=left.acf,
        resid_pacf=left.pacf,
        resid_ljung_box_q_last_lag=ljung_box(fit.residuals, lags=25).statistic,
    )
    return fit


def test_sunspots_ar3(case):
    case.check(se=list(checked_sunspot_model(case).standard_errors.values()))


def test_sunspots_ar9(case):
    checked_sunspot_model(case)


def test_linear_trend_plus_a_periodic_component(case):
    model = fit_trend_periodic(case["y"], case["period"])
    ahead, half_widths = model.forecast(2), model.expected_half_width(2)
    case.check(slope=model.slope, mean=model.level, periodic=model.effects, sigma=model.sigma)
    case.check(forecast_13=ahead[0], forecast_14=ahead[1], half_width_13=half_widths[0], half_width_14=half_widths[1])
    case.check(sum_w2_13=(model.weights(1) ** 2).sum())


def test_airline_model_on_series_g(case):
    settings = ArimaSettings(order=(0, 1, 1), seasonal_order=(0, 1, 1), box_cox=0, estimation="exact")
    fit = auto_arima(case["y"], 12, settings)
    case.check(ma=fit.ma[0], seasonal_ma=fit.seasonal_ma[0])

import numpy as np

from forecasting.analysis import correlogram, fit_exponential_smoothing, ljung_box, smooth
from forecasting.settings.analysis import SmoothingSettings
from forecasting.settings.toolbox import ExponentialSmoothingSettings


def test_exponential_smoothing(case):
    alpha = case["alpha"]
    smoothed = smooth(case["y"], SmoothingSettings(method="exponential", alpha=alpha))
    case.check(smoothed=smoothed, initial=(smoothed[0] - alpha * case["y"][0]) / (1 - alpha))


def test_trailing_mean_with_rolling_error(case):
    settings = SmoothingSettings(method="trailing_mean", window=case["window"])
    means = smooth(case["y"], settings)[2:]
    case.check(smoothed=means, std_error=np.sqrt(smooth((case["y"][2:] - means) ** 2, settings)[2:]))


def test_local_parabola_weights(case):
    for window, denominator in zip(case["windows"], case["denominators"], strict=True):
        settings = SmoothingSettings(method="weighted_mean", window=window, degree=case["degree"])
        weights = smooth(np.arange(41) == 20, settings)[20 - window // 2 : 21]
        case.check(**{f"w{window}": weights * denominator})


def check_smoothing(case, period, **settings):
    settings = ExponentialSmoothingSettings(alpha=case["alpha"], beta=case["gamma_trend"], **settings)
    fit = fit_exponential_smoothing(case["series"], period, settings)
    left, q = correlogram(fit.residuals, lags=30), ljung_box(fit.residuals, lags=30).statistic
    case.check(S0=fit.initial.level, T0=fit.initial.trend, mse=np.mean(fit.residuals**2))
    case.check(resid_acf=left.acf, resid_pacf=left.pacf, resid_ljung_box_q_last_lag=q)


def test_series_g_holt(case):
    check_smoothing(case, None, trend="linear", season="none")


def test_series_g_winters_exponential_trend(case):
    check_smoothing(case, case["period"], trend="exponential", season="multiplicative", gamma=case["delta_season"])

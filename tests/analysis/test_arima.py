from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.signal import lfilter
from statsmodels.tsa.arima_process import arma2ma
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.stattools import kpss

from forecasting.analysis import auto_arima
from forecasting.analysis.arima.differencing import kpss_statistic
from forecasting.analysis.arima.kernels import roots_beyond
from forecasting.errors import CannotFitError, InputError
from forecasting.settings.analysis import ArimaSettings

pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels")

WEEK = np.array([0.0, -2, -1, 0, 3, 8, -4])


def weekly(coefficient):
    return np.r_[1, np.zeros(6), coefficient]


def generated(ar, ma, n=700, seed=0):
    return lfilter(ma, ar, np.random.default_rng(seed).normal(size=n + 100))[100:]


def sales(n=400, seed=0):
    return 50 + np.resize(WEEK, n) + generated([1, -0.6], [1], n, seed)


MODELS = {
    "arma": ((1, 0, 1), (0, 0, 0), [1, -0.7], [1, 0.4]),
    "integrated": ((2, 1, 0), (0, 0, 0), np.convolve([1, -0.5, 0.3], [1, -1]), [1]),
    "seasonal ar": ((1, 0, 0), (1, 0, 0), np.convolve([1, -0.5], weekly(-0.6)), [1]),
    "airline": ((0, 1, 1), (0, 1, 1), np.convolve([1, -1], weekly(-1)), np.convolve([1, -0.4], weekly(-0.6))),
}


@pytest.mark.parametrize("estimation", ["conditional", "exact"])
@pytest.mark.parametrize("name", MODELS)
def test_estimates_and_forecasts_agree_with_sarimax(name, estimation):
    order, seasonal, ar, ma = MODELS[name]
    values = generated(ar, ma)
    fit = auto_arima(
        values, 7, ArimaSettings(order=order, seasonal_order=seasonal, constant=False, estimation=estimation)
    )
    oracle = SARIMAX(values, order=order, seasonal_order=(*seasonal, 7)).fit(disp=False, cov_type="approx")
    ahead, slack = oracle.get_forecast(21), 0.04 if estimation == "conditional" else 0.003

    assert list(fit.coefficients.values()) == pytest.approx(oracle.params[:-1], abs=slack)
    assert list(fit.standard_errors.values()) == pytest.approx(oracle.bse[:-1], rel=0.1)
    assert fit.forecast(21) == pytest.approx(ahead.predicted_mean, abs=5 * slack)
    assert np.sqrt(fit.covariance(21).diagonal()) == pytest.approx(ahead.se_mean, rel=2 * slack)
    if estimation == "exact":
        assert fit.aicc == pytest.approx(oracle.aicc, abs=0.05)


def test_the_kernel_reaches_the_least_squares_that_scipy_finds():
    values = 20 + generated(np.convolve([1, -0.6], weekly(-0.3)), np.convolve([1, 0.3], weekly(0.4)))
    fit = auto_arima(values, 7, ArimaSettings(order=(1, 0, 1), seasonal_order=(1, 0, 1)))

    def errors(c):
        return lfilter(np.convolve([1, -c[0]], weekly(-c[2])), np.convolve([1, c[1]], weekly(c[3])), values - c[4])[8:]

    assert list(fit.coefficients.values()) == pytest.approx(least_squares(errors, [0.5, 0.2, 0.2, 0.3, 20]).x, abs=1e-3)


def test_psi_weights_agree_with_statsmodels():
    fit = auto_arima(sales(), 7)
    assert fit.psi(30) == pytest.approx(arma2ma(fit.ar_polynomial, fit.ma_polynomial, 30))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("n", [30, 100, 730])
def test_kpss_agrees_with_statsmodels(n):
    values = generated([1, -0.8], [1], n)
    assert kpss_statistic(values) == pytest.approx(kpss(values, nlags=int(4 * (n / 100) ** 0.25))[0])


def test_the_root_test_agrees_with_the_roots():
    for factor in np.random.default_rng(0).uniform(-1, 1, (300, 3)):
        nearest = np.abs(np.roots(np.r_[1, factor][::-1])).min()
        assert roots_beyond(factor, np.array([0, 3, 3, 3, 3]), 1.01) == (nearest > 1.01)


@pytest.mark.parametrize("seed", range(20))
def test_no_chosen_model_has_a_root_near_the_unit_circle(seed):
    fit = auto_arima(sales(60 + 30 * seed, seed), 7)
    for factor in (-fit.ar, fit.ma, -fit.seasonal_ar, fit.seasonal_ma):
        assert np.all(np.abs(np.roots(np.r_[1, factor][::-1])) > 1.01)


def test_the_tests_choose_the_differences():
    def share(draw, differences):
        fits = [auto_arima(draw(seed), 7) for seed in range(30)]
        return np.mean([(fit.differences, fit.seasonal_differences) == differences for fit in fits])

    assert share(lambda seed: generated([1], [1], 300, seed), (0, 0)) >= 0.85
    assert share(lambda seed: generated([1, -1], [1], 300, seed), (1, 0)) >= 0.85
    assert share(lambda seed: sales(300, seed), (0, 1)) >= 0.85


def test_the_search_finds_the_true_orders():
    settings = ArimaSettings(criterion="bic")
    orders = [auto_arima(generated([1, -0.5, 0.4], [1], seed=seed), settings=settings).order for seed in range(20)]
    assert orders.count((2, 0, 0)) >= 16


def test_the_unit_of_measure_changes_nothing():
    small, large = auto_arima(sales() * 1e-6, 7), auto_arima(sales() * 1e6, 7)
    assert small.name == large.name
    assert small.forecast(14) * 1e12 == pytest.approx(large.forecast(14), rel=1e-6)


def test_a_past_origin_sees_no_later_value():
    fit = auto_arima(sales(), 7)
    blinded = replace(fit, values=np.r_[fit.values[:300], np.zeros(100)])
    origins = np.array([200, 300])
    assert np.array_equal(fit.forecasts_from(origins, 14), blinded.forecasts_from(origins, 14))
    assert fit.forecasts_from(np.array([400]), 14)[0] == pytest.approx(fit.forecast(14))
    with pytest.raises(InputError, match="from 1 to 400"):
        fit.forecasts_from(np.array([401]), 14)


def test_a_forecast_on_logarithms_is_the_mean_and_not_the_median():
    fit = auto_arima(np.exp(generated([1], [0.5])), settings=ArimaSettings(order=(0, 0, 0), box_cox=0))
    assert fit.forecast(3) == pytest.approx(np.exp(fit.coefficients["constant"] + fit.sigma2 / 2))


@pytest.mark.parametrize("values", [np.arange(70.0), 10 + np.resize(WEEK, 70), np.arange(70) + np.resize(WEEK, 70)])
def test_a_series_without_noise_is_continued(values):
    assert auto_arima(values[:56], 7).forecast(14) == pytest.approx(values[56:], abs=1e-6)


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        (np.arange(9), {}, "at least 10 points, and has 9"),
        (np.ones(30), {}, "constant"),
        (np.arange(30), {"box_cox": 0}, "1 of 30 are not"),
        (sales(30), {"order": (19, 1, 4)}, "at least 47 points, and has 30"),
    ],
)
def test_a_refusal_says_why(values, settings, message):
    with pytest.raises(CannotFitError, match=message):
        auto_arima(values, 7, ArimaSettings(**settings))

import numpy as np
import pytest
from scipy.stats import jarque_bera
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf, pacf

from forecasting.analysis import correlogram, ljung_box, normality

DAYS = np.arange(365)
WEEK = np.resize([0.0, -2, -1, 0, 3, 8, -4], 365)


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=365)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_correlogram_agrees_with_statsmodels():
    values = WEEK + noise() + DAYS / 50
    result, (correlations, interval) = correlogram(values), acf(values, nlags=28, alpha=0.05)
    assert result.acf == pytest.approx(correlations[1:])
    assert result.acf_band == pytest.approx((interval[:, 1] - correlations)[1:])
    assert result.pacf == pytest.approx(pacf(values, nlags=28, method="ldb")[1:])


@pytest.mark.parametrize(
    ("signal", "trend", "cycle"),
    [
        (0, False, None),
        (DAYS / 50, True, None),
        (WEEK, False, 7),
        (WEEK + DAYS / 50, True, 7),
        (2 * np.sin(2 * np.pi * DAYS / 10), False, 10),
    ],
)
def test_the_reading(signal, trend, cycle):
    results = [correlogram(signal + noise(seed)) for seed in range(40)]
    assert np.mean([(result.trend, result.cycle) == (trend, cycle) for result in results]) >= 0.95


def test_ljung_box_agrees_with_statsmodels():
    result = ljung_box(noise(), fitted=3, period=7)
    assert [result.statistic, result.p_value] == pytest.approx(
        acorr_ljungbox(noise(), [14], model_df=3).iloc[0].tolist()
    )
    assert (result.rejected, ljung_box(noise() + WEEK).rejected) == (False, True)


def test_the_normality_test_agrees_with_scipy_on_a_long_series():
    values = np.random.default_rng(0).normal(size=100_000)
    result = normality(values)
    assert (result.statistic, result.p_value) == pytest.approx(tuple(jarque_bera(values)), rel=0.01)
    assert (result.rejected, normality(np.exp(noise())).rejected) == (False, True)

"""The two tests that the residuals of every ARIMA model get."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ...errors import InputError
from ..checks import as_period, as_series, varying
from .autocorrelation import acf
from .diagnosis import Diagnosis

_MIN_POINTS = 8


def ljung_box(residuals: ArrayLike, lags: int | None = None, fitted: int = 0, period: int | None = 1) -> Diagnosis:
    """Whether the first autocorrelations are all zero. `fitted` counts the model's AR and MA terms.

    By default it looks at two seasons (10 lags with no season), but at most a fifth of the length.
    """
    series, period = as_series(residuals, "The Ljung-Box test", _MIN_POINTS), as_period(period)
    n = len(series)
    if lags is None:
        lags = max(min(2 * period if period > 1 else 10, n // 5), fitted + 3)
    if lags <= fitted:
        raise InputError(f"The Ljung-Box test needs more lags than the {fitted} fitted terms, and has {lags}.")
    statistic = n * (n + 2) * float(acf(series, lags) ** 2 @ (1 / (n - np.arange(1, lags + 1))))
    return Diagnosis.from_p_value(
        "ljung_box",
        statistic,
        chdtrc(lags - fitted, statistic),
        found=f"The residuals are correlated within {lags} lags: the model has missed some pattern.",
        clear=f"The residuals show no correlation within {lags} lags.",
    )


def normality(residuals: ArrayLike) -> Diagnosis:
    """Jarque and Bera's test of skewness and kurtosis, with their exact means and variances, as Urzúa gave them."""
    series = as_series(residuals, "The normality test", _MIN_POINTS)
    varying(series, "The normality test")
    n = len(series)
    centred = series - series.sum() / n
    scores = centred / np.sqrt(centred @ centred / n)
    squares = scores * scores
    skewness, kurtosis = squares @ scores / n, squares @ squares / n - 3 * (n - 1) / (n + 1)
    statistic = skewness**2 * (n + 1) * (n + 3) / (6 * (n - 2))
    statistic += kurtosis**2 * (n + 1) ** 2 * (n + 3) * (n + 5) / (24 * n * (n - 2) * (n - 3))
    return Diagnosis.from_p_value(
        "normality",
        statistic,
        chdtrc(2, statistic),
        found="The residuals are not normal, so bounds from the normal law may be off.",
        clear="The residuals may well be normal.",
    )

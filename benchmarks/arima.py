"""What the compiled ARIMA fit gains over SciPy's and statsmodels', and what it costs in accuracy.

python benchmarks/arima.py [--series 20]
"""

import argparse
import time
import warnings

import numpy as np
import pandas as pd
from printing import machine, print_table
from scipy.optimize import least_squares
from scipy.signal import lfilter
from statsmodels.tsa.statespace.sarimax import SARIMAX
from threadpoolctl import threadpool_limits

from forecasting.analysis import auto_arima
from forecasting.settings.analysis import ArimaSettings

HORIZON = 28
ORDER, SEASONAL_ORDER = (1, 0, 1), (0, 1, 1)
WEEK = np.array([0.85, 0.8, 0.85, 1.0, 1.2, 1.45, 0.85])


def sales(days, rng):
    """Generated counts with a weekday pattern, about a level that wanders."""
    level = 100 * np.exp(lfilter([1], [1, -0.97], rng.normal(0, 0.03, days)))
    return rng.poisson(level * np.resize(WEEK, days)).astype(float)


def searched(values):
    return auto_arima(values, 7).forecast(HORIZON)


def compiled(values):
    return auto_arima(values, 7, ArimaSettings(order=ORDER, seasonal_order=SEASONAL_ORDER)).forecast(HORIZON)


def by_scipy(values):
    """The same conditional least squares, through lfilter."""

    def polynomials(c):
        return [1, -c[0]], np.convolve([1, c[1]], np.r_[1, np.zeros(6), c[2]])

    w = values[7:] - values[:-7]
    best = least_squares(
        lambda c: lfilter(*polynomials(c), w)[1:], [0.8, -0.6, -0.5], bounds=(-0.999, 0.999), ftol=1e-6
    )
    ar, ma = polynomials(best.x)
    ahead = lfilter(ma, ar, np.r_[lfilter(ar, ma, w), np.zeros(HORIZON)])[-HORIZON:]
    return (values[-7:] + ahead.reshape(-1, 7).cumsum(axis=0)).ravel()


def by_sarimax(values):
    with warnings.catch_warnings(action="ignore"):
        model = SARIMAX(values, order=ORDER, seasonal_order=(*SEASONAL_ORDER, 7))
        return model.fit(disp=False, cov_type="none").forecast(HORIZON)


FITS = {
    "SARIMAX, one model": by_sarimax,
    "SciPy, one model": by_scipy,
    "Shelfcast, one model": compiled,
    "Shelfcast, the whole search": searched,
}


def measure(fit, panel):
    """Milliseconds of CPU a series, and the root mean square error of the days held out."""
    fit(panel[0, :-HORIZON])
    start = time.process_time()
    forecasts = np.array([fit(values[:-HORIZON]) for values in panel])
    milliseconds = 1000 * (time.process_time() - start) / len(panel)
    return milliseconds, np.sqrt(np.mean((forecasts - panel[:, -HORIZON:]) ** 2))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=20)
    count, rng = parser.parse_args().series, np.random.default_rng(0)
    rows = []
    with threadpool_limits(1):
        for days in (70, 730):
            panel = np.array([sales(days + HORIZON, rng) for _ in range(count)])
            rows += [(days, name, *measure(fit, panel)) for name, fit in FITS.items()]
    title = f"{count} generated series, {HORIZON} days ahead; the one model is ARIMA(1,0,1)(0,1,1)[7]. {machine()}."
    print_table(title, pd.DataFrame(rows, columns=["days", "fit", "CPU ms a series", "RMSE"]), digits=2)


if __name__ == "__main__":
    main()

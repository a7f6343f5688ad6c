"""How often each statistical test finds something in generated series that hold nothing to find. The level is 5%."""

import argparse
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from printing import print_table
from scipy.signal import lfilter

from forecasting.analysis import (
    Impact,
    auto_arima,
    find_outliers,
    fit_curve,
    fit_interventions,
    ljung_box,
    normality,
    trend_tests,
    zero_mean,
)
from forecasting.description.diagnostics import arima_tests, line_tests
from forecasting.frequency import Frequency
from forecasting.groups.impacts import measure_interventions
from forecasting.panel.series import Series
from forecasting.settings.toolbox import Intervention

KINDS = ("step", "pulse", "gradual", "decaying")
LENGTHS = (20, 60, 200, 730)
WEEK = np.array([-15.0, -20, -15, 0, 20, 45, -15])

Findings = Iterator[tuple[str, bool]]


def on_noise(noise: np.ndarray) -> Findings:
    for test in (*trend_tests(noise), zero_mean(noise), ljung_box(noise), normality(noise)):
        yield test.test, test.rejected
    yield "f_ratio", fit_curve(noise).regression.f_test().rejected


def on_weekdays(noise: np.ndarray) -> Findings:
    yield from ((test.test, test.rejected) for test in trend_tests(np.resize(WEEK, len(noise)) + noise, 7))


def on_skewed_noise(noise: np.ndarray) -> Findings:
    yield from ((test.test, test.rejected) for test in trend_tests(np.exp(0.3 * noise)))


def on_a_line(noise: np.ndarray) -> Findings:
    values = np.resize(WEEK, len(noise)) + 0.1 * np.arange(len(noise)) + noise
    yield from ((name, test.rejected) for name, test in line_tests(values, np.full(len(noise), True), 7).items())


def on_arima(noise: np.ndarray) -> Findings:
    fit = auto_arima(lfilter([1], [1, -0.5], noise))
    tests = arima_tests(fit, np.full(len(noise), True))
    yield from ((name, tests[name].rejected) for name in ("ljung_box", "normality"))
    yield "any outlier", bool(find_outliers(fit))


def on_interventions(noise: np.ndarray) -> Findings:
    values = lfilter([1], [1, -0.5], noise)
    for kind in KINDS:
        yield kind, fit_interventions(values, [Impact(kind, len(noise) // 2)])[0].p_value < 0.05


def on_interventions_in_a_run(noise: np.ndarray) -> Findings:
    n, dates = len(noise), np.datetime64("2024-01-01") + np.arange(len(noise) + 1)
    sales = np.exp(0.15 * lfilter([1, -0.9], [1, -1], noise))
    series = Series("store", "group", Frequency(), dates[:n], sales, np.full(n, True))
    for kind in KINDS:
        *_, [effect] = measure_interventions(
            series, dates[n:], [Intervention(name="", kind=kind, start=dates[n // 2].item())]
        )
        yield kind, effect.p_value < 0.05


SERIES: dict[str, Callable[[np.ndarray], Findings]] = {
    "normal noise": on_noise,
    "weekdays and noise": on_weekdays,
    "log-normal noise, σ = 0.3": on_skewed_noise,
    "line, weekdays and noise": on_a_line,
    "AR(0.5), by automatic ARIMA": on_arima,
}
SLOW_SERIES = {
    "AR(0.5), an intervention halfway": on_interventions,
    "a wandering level, likewise, as in a run": on_interventions_in_a_run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="100 series a cell in place of 1,000")
    count = 100 if parser.parse_args().quick else 1000
    rows = [
        (name, test, length, found)
        for name, findings in (SERIES | SLOW_SERIES).items()
        for length in LENGTHS
        for noise in np.random.default_rng(length).normal(size=(count // 4 if name in SLOW_SERIES else count, length))
        for test, found in findings(noise)
    ]
    table = pd.DataFrame(rows, columns=["series", "test", "length", "found"])
    rates = 100 * table.pivot_table("found", ["series", "test"], "length", sort=False).rename(columns="n = {}".format)
    print_table(
        f"False alarms in %, on {count:,} series a cell ({count // 4} for interventions)", rates.reset_index(), digits=1
    )


if __name__ == "__main__":
    main()

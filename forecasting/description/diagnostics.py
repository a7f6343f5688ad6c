"""The statistical tests and the outliers of a series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..analysis.arima import ArimaFit
from ..analysis.arima.box_cox import restored
from ..analysis.checks import attempt
from ..analysis.diagnostics.diagnosis import Diagnosis
from ..analysis.diagnostics.randomness import tests_without_seasons
from ..analysis.diagnostics.residuals import breusch_godfrey, durbin_watson, turning_points, zero_mean
from ..analysis.diagnostics.whiteness import ljung_box, normality
from ..analysis.interventions.outliers import Outlier, find_outliers
from ..analysis.sums import places_in_cycle, season_means
from ..arrays import Floats, Mask
from ..errors import CannotFitError
from ..panel.series import Series
from ..settings import Method
from .segments import Segment

Outcomes = dict[str, Diagnosis | str]
"""By the name of the test: its result, or why it has none."""

_TREND_TESTS = ("split_half_t", "split_half_f", "runs", "irwin")
_LINE_TESTS = ("turning_points", "durbin_watson", "breusch_godfrey")


@dataclass(frozen=True)
class Diagnostics:
    tests: list[tuple[Segment, str, Outcomes]]  # each with what was tested: the sales, the trend or the residuals
    outliers: list[Outlier] | str  # of the whole history


def run_tests(series: Series, models: Mapping[Segment, ArimaFit | str], method: Method) -> Diagnostics:
    """`models` starts with the whole history's and ends with the last segment's. Each may be a reason instead."""
    whole, *_, last = models
    values, usable, period = series.values, series.usable, series.frequency.season
    fits = {part: fit for part, fit in models.items() if not isinstance(fit, str)}
    tests = [
        (whole, "sales", sales_tests(values, usable, period)),
        (last, "trend", line_tests(values[last.span], usable[last.span], period)),
        *((part, "residuals", arima_tests(fit, usable[part.span])) for part, fit in fits.items()),
    ]
    if whole not in fits:
        return Diagnostics(tests, [])
    return Diagnostics(tests, attempt(outliers_of, fits[whole], values[whole.span], usable[whole.span], method))


def sales_tests(values: Floats, usable: Mask, period: int) -> Outcomes:
    time = np.flatnonzero(usable)
    found = attempt(tests_without_seasons, values[time], places_in_cycle(time, period))
    return dict.fromkeys(_TREND_TESTS, found) if isinstance(found, str) else {test.test: test for test in found}


def line_tests(values: Floats, usable: Mask, period: int) -> Outcomes:
    """Of what a line and the seasons leave. They would say little of ARIMA, which is fitted to pass them."""
    found = attempt(_line_and_seasons, values, usable, period)
    if isinstance(found, str):
        return dict.fromkeys(_LINE_TESTS, found)
    tests = attempt(turning_points, found[0]), attempt(durbin_watson, *found), attempt(breusch_godfrey, *found)
    return dict(zip(_LINE_TESTS, tests, strict=True))


def arima_tests(fit: ArimaFit, usable: Mask) -> Outcomes:
    errors, seen = fit.residuals[-fit.estimate.points :], usable[-fit.estimate.points :]
    # A day that was filled in has no error of its own, but keeps its place, so that the lags stay true.
    whiteness = attempt(ljung_box, errors * seen, fitted=sum(fit.estimate.terms[:4]), period=fit.period)
    outcomes = {"ljung_box": whiteness, "normality": attempt(normality, errors[seen])}
    if not fit.estimate.terms.constant:  # with one, the test could not fail
        outcomes["zero_mean"] = attempt(zero_mean, errors[seen])
    return outcomes


def outliers_of(fit: ArimaFit, values: Floats, usable: Mask, method: Method) -> list[Outlier]:
    """The fit never saw the mistyped days, but they are outliers all the same."""
    mistyped = ~usable & (values > 0)
    actual = np.where(mistyped, values, restored(fit.values, fit.box_cox)) if mistyped.any() else None
    return find_outliers(fit, method.outliers.critical, usable | mistyped, actual)


def _line_and_seasons(values: Floats, usable: Mask, period: int) -> tuple[Floats, Floats]:
    """The residuals, and orthonormal columns that span the design."""
    time, least = np.flatnonzero(usable), max(2 * period, 8)
    if len(time) < least:
        raise CannotFitError(f"Testing a line and its seasons needs at least {least} points, and has {len(time)}.")
    season, y = places_in_cycle(time, period), values[time]
    counts = np.bincount(season)
    line = time - season_means(season, time, period)[season]
    if not line.any():
        raise CannotFitError("Testing a line and its seasons needs a season that is seen twice.")
    design = np.column_stack([line / np.sqrt(line @ line), np.eye(len(counts))[:, counts > 0][season]])
    design[:, 1:] /= np.sqrt(counts[counts > 0])
    residuals = y - design @ (y @ design)
    if np.abs(residuals).max() <= 1e-9 * np.abs(y).max():
        raise CannotFitError("A line and its seasons fit exactly, and leave nothing to test.")
    return residuals, design

"""One series through the core method: smoothing, change points, and each segment's trend, weekdays and ARIMA."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..analysis.arima import ArimaFit, auto_arima
from ..analysis.change_points import ChangePoint, detect_changes
from ..analysis.curves import family
from ..analysis.curves.selection import fit_trends
from ..analysis.diagnostics.autocorrelation import correlogram
from ..analysis.local_means import runs
from ..analysis.seasons.adjustment import fill_gaps
from ..analysis.seasons.classification import seasonality_class
from ..analysis.seasons.profiles import Profile, weekday_profile
from ..analysis.smoothers import smooth, smoother
from ..analysis.windows import windows_for
from ..arrays import Floats, Mask
from ..frequency import Frequency
from ..panel.series import Series
from ..settings import Method
from ..tables.rows import Block, Blocks
from . import rows
from .attempts import Result, Segment, Steps, attempt
from .diagnostics import diagnostic_row, run_tests

_LONGEST_GAP_DAYS = 28  # a longer silence is described as what it is, a time without sales


@dataclass(frozen=True)
class Description:
    smoothed: Floats
    trend: Floats
    seasonality_class: str | None
    correlogram_reading: str
    blocks: Blocks


def describe(series: Series, method: Method, missing: Mask | None = None) -> Description:
    """`missing` marks the periods whose data have not come. What cannot be fitted gets a reason, never an error."""
    unknown = np.full(len(series.values), np.nan)
    result = attempt(_describe, series, method, np.zeros(len(unknown), dtype=bool) if missing is None else missing)
    if isinstance(result, str):  # the forecast does not rest on the description, and must not be lost with it
        return Description(unknown, unknown, None, result, {"diagnostics": [_failure("description", result)]})
    return result


def _describe(series: Series, method: Method, missing: Mask) -> Description:
    period, unknown, steps = series.frequency.season, np.full(len(missing), np.nan), Steps()
    values, shown = series.values, series.usable | _long_silences(series, missing)
    filled = fill_gaps(values, shown, period)
    smoothed = steps.run("smoothing", unknown, smooth, np.where(missing, filled, values), method.smoothing, period)
    points: list[ChangePoint] = steps.run(
        "change_points", [], detect_changes, values, period, method.change_points, shown, method.smoothing
    )
    edges = [0, *(point.index for point in points), len(values)]
    segments = [Segment(number, start, stop) for number, (start, stop) in enumerate(pairwise(edges), 1)]
    whole = Segment(0, int(np.argmax(series.usable)), len(values))

    trends = {part: fit_trends(values[part.span], method.trends, shown[part.span]) for part in segments}
    profiles: dict[Segment, Profile] = steps.run("weekday_profiles", {}, _profiles, series, shown, whole, segments)
    models = _arima_models(filled, whole, segments, series.frequency, method)
    correlations = attempt(correlogram, filled[whole.span], period=period)
    kind = steps.run("seasonality_class", None, seasonality_class, values, period, series.usable)

    blocks = run_tests(series, models, method) | {
        "change_points": [rows.change_points(points, series)],
        "segments": [rows.segments(trends, series)],
        "trend_fits": [rows.trend_fits(trends)],
        "weekday_profiles": [rows.weekday_profiles(profiles, series)] if profiles else [],
        "trend_periodic": [rows.trend_periodic(profiles)],
        "arima_models": [rows.arima_models(models, series)],
        "correlograms": [] if isinstance(correlations, str) else [rows.correlograms(correlations)],
    }
    blocks["diagnostics"] += [_failure(step, reason) for step, reason in steps.failed.items()]
    # A curve may dip under zero where sales never did.
    trend = np.maximum(np.concatenate([fits.best.fitted for fits in trends.values()]), min(values.min(), 0))
    reading = correlations if isinstance(correlations, str) else correlations.reading
    smoothed, trend = np.where(missing, np.nan, [smoothed, trend])
    return Description(smoothed, trend, kind, reading, blocks)


def check_names(method: Method) -> None:
    """Refuses a smoother or trend family that does not exist, before any series is read."""
    smoother(method.smoothing.method)
    for name in method.trends.families:
        family(name)


def load_kernels() -> None:
    """Compiles them, or reads them from Numba's cache."""
    time = np.arange(120)
    values = np.abs(time - 60.0) + time % 7 + np.sin(time * time)
    detect_changes(values, 7)
    auto_arima(values, 7).forecasts_from(time[-1:], 1)


def _long_silences(series: Series, missing: Mask) -> Mask:
    silent = np.zeros(len(missing), dtype=bool)
    for start, stop in runs(~series.usable & ~missing).tolist():
        if (stop - start) * series.frequency.days > max(_LONGEST_GAP_DAYS, series.frequency.days):
            silent[start:stop] = series.values[start:stop] <= 0
    return silent


def _profiles(series: Series, shown: Mask, whole: Segment, segments: list[Segment]) -> dict[Segment, Profile]:
    """A silence is no part of the week's pattern, but an off-season is part of the year's."""
    daily, period = series.frequency.unit == "day", series.frequency.season
    counted = series.usable if daily else shown
    return _each(
        [whole, *segments] if daily else [whole],
        lambda span: weekday_profile(series.values[span], period, counted[span]),
    )


def _arima_models(
    values: Floats, whole: Segment, segments: list[Segment], frequency: Frequency, method: Method
) -> dict[Segment, ArimaFit | str]:
    """Each one's model, or the reason why it has none."""
    least = method.arima.min_segment or windows_for(frequency.season).arima_segment
    long_enough = [whole, *(part for part in segments if part.length >= least)]
    models = _each(long_enough, lambda span: attempt(auto_arima, values[span], frequency.season, method.arima))
    too_short = f"A segment needs {least} {frequency.unit}s for ARIMA, and this one has {{}}."
    return {part: models.get(part, too_short.format(part.length)) for part in (whole, *segments)}


def _each(parts: list[Segment], fit: Callable[[slice], Result]) -> dict[Segment, Result]:
    """A lone segment is the whole history, which is fitted only once."""
    fits = {span: fit(slice(*span)) for span in {(part.start, part.stop) for part in parts}}
    return {part: fits[part.start, part.stop] for part in parts}


def _failure(step: str, reason: str) -> Block:
    return diagnostic_row(0, "analysis", step, reason)

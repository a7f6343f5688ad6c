"""One series through the core method: smoothing, change points, and each segment's trend, weekdays and ARIMA."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..analysis.arima import ArimaFit, auto_arima
from ..analysis.autocorrelation import Correlogram, correlogram
from ..analysis.change_points import detect_changes
from ..analysis.curves import family
from ..analysis.local_means import runs
from ..analysis.profiles import weekday_profile
from ..analysis.seasonal_adjustment import fill_gaps
from ..analysis.seasonality import seasonality_class
from ..analysis.smoothers import smooth, smoother
from ..analysis.trends import fit_trends
from ..analysis.windows import windows_for
from ..arrays import Floats, Mask
from ..errors import CannotFitError
from ..frequency import Frequency
from ..settings import Method
from ..tables.rows import Blocks
from . import describe_rows as rows
from .describe_rows import Segment
from .series import Series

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
    try:
        return _describe(series, method, np.zeros(len(series.values), dtype=bool) if missing is None else missing)
    except Exception as error:  # the forecast does not rest on the description, and must not be lost with it
        reason = f"The analysis failed unexpectedly ({type(error).__name__}: {error})."
        unknown, row = np.full(len(series.values), np.nan), {"segment": 0, "reason": reason}
        return Description(unknown, unknown, None, reason, {"arima_models": [row], "trend_periodic": [row]})


def _describe(series: Series, method: Method, missing: Mask) -> Description:
    period = series.frequency.season
    shown = replace(series, usable=series.usable | _long_silences(series, missing))
    filled = fill_gaps(shown.values, shown.usable, period)

    smoothed = smooth(np.where(missing, filled, series.values), method.smoothing, period)
    points = detect_changes(shown.values, period, method.change_points, shown.usable, method.smoothing)
    edges = [0, *(point.index for point in points), len(filled)]
    segments = [Segment(number, start, stop) for number, (start, stop) in enumerate(pairwise(edges), 1)]
    whole = Segment(0, int(np.argmax(series.usable)), len(filled))

    trends = {part: fit_trends(shown.values[part.span], method.trends, shown.usable[part.span]) for part in segments}
    profiles = {
        part: weekday_profile(shown.values[part.span], period, _selling(series, shown, part))
        for part in ([whole, *segments] if series.frequency.unit == "day" else [whole])
    }
    models = _arima_models(filled, whole, segments, series.frequency, method)
    correlations, reading = _correlogram(filled[whole.span], period)

    blocks = {
        "change_points": [rows.change_points(points, series)],
        "segments": [rows.segments(trends, series)],
        "trend_fits": [rows.trend_fits(trends)],
        "weekday_profiles": [rows.weekday_profiles(profiles, series)],
        "trend_periodic": [rows.trend_periodic(profiles)],
        "arima_models": [rows.arima_models(models, series)],
        "correlograms": [rows.correlograms(correlations)] if correlations else [],
        "diagnostics": [rows.residual_tests(models, series)],
    }
    trend = np.concatenate([fits.best.fitted for fits in trends.values()])
    kind = seasonality_class(series.values, period, series.usable)
    return Description(np.where(missing, np.nan, smoothed), np.where(missing, np.nan, trend), kind, reading, blocks)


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


def _selling(series: Series, shown: Series, part: Segment) -> Mask:
    """A silence is no part of the week's pattern, but an off-season is part of the year's."""
    return (series if series.frequency.unit == "day" else shown).usable[part.span]


def _arima_models(
    values: Floats, whole: Segment, segments: list[Segment], frequency: Frequency, method: Method
) -> dict[Segment, ArimaFit | str]:
    """Each one's model, or the reason why it has none."""

    def attempt(part: Segment) -> ArimaFit | str:
        try:
            return auto_arima(values[part.span], frequency.season, method.arima)
        except CannotFitError as error:
            return str(error)

    least = method.arima.min_segment or windows_for(frequency.season).arima_segment
    models = {whole: attempt(whole)}
    for part in segments:
        if part.length < least:
            models[part] = f"A segment needs {least} {frequency.unit}s for ARIMA, and this one has {part.length}."
        else:
            models[part] = models[whole] if part.span == whole.span else attempt(part)
    return models


def _correlogram(values: Floats, period: int) -> tuple[Correlogram | None, str]:
    try:
        result = correlogram(values, period=period)
    except CannotFitError as error:
        return None, str(error)
    return result, result.reading

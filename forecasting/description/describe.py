"""One series through the core method: smoothing, change points, and each segment's trend, weekdays and ARIMA."""

from dataclasses import dataclass

import numpy as np

from ..analysis.arima import ArimaFit
from ..analysis.change_points import ChangePoint
from ..analysis.checks import attempt
from ..analysis.curves import family
from ..analysis.curves.selection import Trends, fit_trends
from ..analysis.diagnostics.autocorrelation import Correlogram, correlogram
from ..analysis.local_means import runs
from ..analysis.seasons.adjustment import fill_gaps
from ..analysis.seasons.classification import seasonality_class
from ..analysis.seasons.profiles import Profile
from ..analysis.smoothers import smooth, smoother
from ..arrays import Floats, Mask
from ..effects.pattern import Pattern
from ..panel.series import Series
from ..settings import Method
from .attempts import Steps
from .changes import find_changes
from .diagnostics import Diagnostics, run_tests
from .segments import Segment, fit_arima_models, fit_profiles, split_at

_LONGEST_GAP_DAYS = 28  # a longer silence is described as what it is, a time without sales


@dataclass(frozen=True)
class Description:
    """A string in place of a result is the reason why there is none."""

    series: Series
    missing: Mask  # the periods whose data have not come
    smoothed: Floats
    change_points: list[ChangePoint]
    trends: dict[Segment, Trends]
    profiles: dict[Segment, Profile]
    arima_models: dict[Segment, ArimaFit | str]
    correlogram: Correlogram | str
    seasonality_class: str | None
    diagnostics: Diagnostics
    failed_steps: dict[str, str]


def describe(series: Series, method: Method, missing: Mask, pattern: Pattern | None = None) -> Description:
    """A step that cannot be fitted gets a reason, and costs no other step."""
    values, period, steps = series.values, series.frequency.season, Steps()
    shown = series.usable | _long_silences(series, missing)
    filled = fill_gaps(values, shown, period)
    unknown = np.full(len(values), np.nan)
    smoothed = steps.run("smoothing", unknown, smooth, np.where(missing, filled, values), method.smoothing, period)
    points: list[ChangePoint] = steps.run("change_points", [], find_changes, series, method, shown, pattern)
    whole, segments = split_at(series, points)
    trends = {part: fit_trends(values[part.span], method.trends, shown[part.span]) for part in segments}
    profiles: dict[Segment, Profile] = steps.run("weekday_profiles", {}, fit_profiles, series, shown, whole, segments)
    models = fit_arima_models(filled, whole, segments, series.frequency, method)
    correlations = attempt(correlogram, filled[whole.span], period=period)
    kind = steps.run("seasonality_class", None, seasonality_class, values, period, series.usable)
    tests = run_tests(series, models, method)
    return Description(
        series, missing, smoothed, points, trends, profiles, models, correlations, kind, tests, steps.failed
    )


def check_names(method: Method) -> None:
    """Refuses a smoother or trend family that does not exist, before any series is read."""
    smoother(method.smoothing.method)
    for name in method.trends.families:
        family(name)


def _long_silences(series: Series, missing: Mask) -> Mask:
    silent = np.zeros(len(missing), dtype=bool)
    for start, stop in runs(~series.usable & ~missing).tolist():
        if (stop - start) * series.frequency.days > max(_LONGEST_GAP_DAYS, series.frequency.days):
            silent[start:stop] = series.values[start:stop] <= 0
    return silent

"""Where a series moves to a new level or takes a new direction."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Mask
from ...settings.analysis import ChangePointSettings, SmoothingSettings
from ..checks import as_floats, as_period
from ..seasons.adjustment import fill_gaps
from ..smoothers import smooth
from ..windows import windows_for
from . import brodsky_darkhovsky, piecewise
from .point import ChangePoint

__all__ = ["ChangePoint", "detect_changes", "find_change_points"]


def find_change_points(values: ArrayLike, period: int | None = None) -> list[int]:
    """The positions at which new segments start.

    `period` is the length of a cycle to look past, such as 7 for the weekdays. NaN marks a value that is missing.
    """
    return [point.index for point in detect_changes(values, period)]


def detect_changes(
    values: ArrayLike,
    period: int | None = None,
    settings: ChangePointSettings | None = None,
    usable: Mask | None = None,
    smoothing: SmoothingSettings | None = None,
) -> list[ChangePoint]:
    """Each change with its kind, size and strength. Only the study's detector reads `smoothing`."""
    settings, period = settings or ChangePointSettings(), as_period(period)
    series = as_floats(values, "The search for change points")
    known = np.isfinite(series) if usable is None else np.isfinite(series) & usable
    time = np.flatnonzero(known)
    if settings.method == "none" or len(time) < 2:
        return []
    distance = settings.min_distance or windows_for(period).change_distance
    if settings.method == "study":
        return brodsky_darkhovsky.detect(
            smooth(fill_gaps(series, known, period), smoothing, period), settings.p, distance
        )
    margin = distance
    if period == 1 and not settings.min_distance:
        distance, margin = min(distance, max(2, len(time) // 4)), 2
    return piecewise.detect(time, series[time], period, settings.penalty, distance, margin)

"""Following a lasting step: earlier sales are restated at the new level, so that no mean lags behind it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.change_points import ChangePoint, detect_changes
from ..analysis.change_points.piecewise import detect_adjusted
from ..analysis.windows import windows_for
from ..arrays import Floats
from ..settings import Method
from .adjusted import Adjusted

_LASTING = (1.0, 1.6)  # origin steps: a step is ignored at the first age, and followed from the second
_RESTLESS = 0.5  # what each earlier change leaves of the trust: in a series that has changed before, steps get undone
_LARGEST = 10.0  # factor; beyond it the earlier level was too low to scale up


def changes_of(series: Adjusted, method: Method) -> list[ChangePoint]:
    settings, time = method.change_points, series.observed.nonzero()[0]
    if settings.method != "piecewise" or series.period != 7 or series.noise is None:
        return detect_changes(series.values, series.period, settings, series.observed, method.smoothing)
    distance = settings.min_distance or windows_for(series.period).change_distance
    return detect_adjusted(
        time, series.values[time], series.noise[time] ** 2, series.period, settings.penalty, distance
    )


def restated(series: Adjusted, changes: Sequence[ChangePoint]) -> tuple[Adjusted, Floats]:
    """The series in terms of its present level, and for each origin the factor that leads back to its own."""
    step, known = series.timescales.origin_step, len(series.values)
    back = np.ones(len(series.origins))
    if not changes or changes[-1].kind != "level" or min(changes[-1].level_before, changes[-1].level_after) <= 0:
        return series, back
    last = changes[-1]
    trust = np.interp(series.observed[last.index :].sum() / step, _LASTING, (0, 1)) * _RESTLESS ** (len(changes) - 1)
    factor = min(max(last.level_after / last.level_before, 1 / _LARGEST), _LARGEST) ** trust
    back[(series.origins <= last.index + step) & (series.origins < known)] = 1 / factor
    return replace(series, values=series.values * np.where(np.arange(known) < last.index, factor, 1)), back

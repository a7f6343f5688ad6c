"""Following a lasting step: earlier sales are restated at the new level, so that no mean lags behind it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.change_points import ChangePoint
from ..arrays import Floats
from .adjusted import Adjusted

_LASTING = (1.0, 2.0)  # origin steps: a step is ignored at the first age, and followed from the second
_RESTLESS = 0.5


def restated(series: Adjusted, changes: Sequence[ChangePoint]) -> tuple[Adjusted, Floats]:
    """The series in terms of its present level, and for each origin the factor that leads back to its own."""
    step, known = series.timescales.origin_step, len(series.values)
    back = np.ones(len(series.origins))
    if not changes or changes[-1].kind != "level" or min(changes[-1].level_before, changes[-1].level_after) <= 0:
        return series, back
    last = changes[-1]
    # In a series that has changed before, steps tend to be undone.
    trust = np.interp(series.observed[last.index :].sum() / step, _LASTING, (0, 1)) * _RESTLESS ** (len(changes) - 1)
    factor = float(np.clip(last.level_after / last.level_before, 0.1, 10)) ** trust
    back[(series.origins <= last.index + step) & (series.origins < known)] = 1 / factor
    return replace(series, values=series.values * np.where(np.arange(known) < last.index, factor, 1)), back

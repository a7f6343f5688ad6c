"""The part of a task's past that a classical model is fitted to."""

import numpy as np

from ..analysis.change_points import detect_changes
from ..arrays import Floats, Mask
from ..errors import CannotFitError
from ..task import Task

_CYCLES = 3  # that must follow a change point before a seasonal model starts from there
_LEAST_POINTS = 12


def history_of(task: Task) -> tuple[Floats, Mask]:
    """The values from the first observed one on, and which of them were observed."""
    observed = np.ones(len(task.values), dtype=bool) if task.observed is None else task.observed
    if not observed.any():
        raise CannotFitError("The series has no sales to forecast from.")
    first = np.argmax(observed)
    return task.values[first:], observed[first:]


def recent_history(task: Task, least: int = 0) -> tuple[Floats, Mask]:
    """That history from the last change point that leaves three cycles, and `least` periods."""
    values, observed = history_of(task)
    least = max(least, _CYCLES * task.period, _LEAST_POINTS)
    start = max((start for start in segment_starts(task) if len(values) - start >= least), default=0)
    return values[start:], observed[start:]


def segment_starts(task: Task) -> list[int]:
    """Where each segment of that history starts; the first at 0."""
    values, observed = history_of(task)
    points = detect_changes(values, task.period, task.method.change_points, observed, task.method.smoothing)
    return [0, *(point.index for point in points)]

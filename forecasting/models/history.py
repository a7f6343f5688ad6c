"""The part of a task's past that a classical model is fitted to."""

import numpy as np

from ..analysis.change_points import detect_changes
from ..arrays import Floats, Mask
from ..errors import CannotFitError
from .base import Task


def history_of(task: Task) -> tuple[Floats, Mask]:
    """The values from the first observed one on, and which of them were observed."""
    observed = np.ones(len(task.values), dtype=bool) if task.observed is None else task.observed
    if not observed.any():
        raise CannotFitError("The series has no sales to forecast from.")
    first = np.argmax(observed)
    return task.values[first:], observed[first:]


def segment_starts(task: Task) -> list[int]:
    """Where each segment of that history starts; the first at 0."""
    values, observed = history_of(task)
    points = detect_changes(values, task.period, task.method.change_points, observed, task.method.smoothing)
    return [0, *(point.index for point in points)]

"""Forecasters, one a file, all behind one protocol."""

from ..task import Prediction, Task
from .registry import forecaster

__all__ = ["Prediction", "Task", "forecaster"]

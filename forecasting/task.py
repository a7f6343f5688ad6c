"""The protocol that every forecaster follows."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from scipy.special import ndtri

from .arrays import Floats, Mask
from .settings import Method

QUANTILES = {"lower_95": 0.025, "lower_80": 0.1, "upper_80": 0.9, "upper_95": 0.975}
LEVELS = np.array(list(QUANTILES.values()))
NORMAL_SCORES = ndtri(LEVELS)


@dataclass(frozen=True)
class Task:
    """A series to forecast."""

    values: Floats  # finite; a period that was not observed holds an estimate
    horizon: int
    period: int = 7
    method: Method = field(default_factory=Method)
    observed: Mask | None = None  # None: every period was
    pattern: Floats | None = None  # what weekday, calendar and drivers multiply sales by, over the past and horizon
    doubt: Floats | None = None  # the variance of the pattern's logarithm over the horizon
    drivers: dict[str, Floats] = field(default_factory=dict)  # over the past and horizon, with no gaps


@dataclass(frozen=True)
class Prediction:
    mean: Floats
    bounds: Floats  # one row for each of QUANTILES
    covariance: Floats  # of the errors over the horizon; it gives the variance of any total
    weights: dict[str, float] = field(default_factory=dict)  # of the members, if it is an average
    past_errors: Floats | None = None  # past origins by horizon, in the size of this forecast; NaN where unknown
    unusual: Mask | None = None  # of the last periods: those that were pulled in as outliers
    uses_pattern: bool = False  # whether the task's pattern is multiplied in

    @classmethod
    def normal(cls, mean: Floats, covariance: Floats) -> "Prediction":
        return cls(mean, mean + np.outer(NORMAL_SCORES, np.sqrt(np.diag(covariance))), covariance)


class Forecaster(Protocol):
    def __call__(self, task: Task, /) -> Prediction:
        """Raises CannotFitError, with the reason, where the series does not suit the method."""

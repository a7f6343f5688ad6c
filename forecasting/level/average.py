"""The weighted average of the members."""

from contextlib import suppress

import numpy as np

from ..arrays import Floats
from ..errors import CannotFitError
from ..settings import Method
from .adjusted import Adjusted
from .members.arima import arima_paths
from .members.level import level_paths
from .members.segment_trend import trend_paths
from .members.steady_trend import steady_paths
from .members.weekdays import weekday_paths
from .steps import changes_of, restated
from .weights import weights_by_error

_PRIOR_WEIGHTS = {"level": 0.3, "weekday_means": 0.35, "arima": 0.2, "segment_trend": 0.15}
# The prior weight that a steady trend adds to its member. A year's errors alone would be slow to trust a new one.
_STEADY_WEIGHT = 10.0


def average_paths(series: Adjusted, method: Method) -> tuple[Floats, dict[str, float]]:
    """The adjusted forecast from each origin, and the members' weights in it."""
    members, steadiness = _members(series, method)
    prior = _PRIOR_WEIGHTS | {"segment_trend": _PRIOR_WEIGHTS["segment_trend"] + _STEADY_WEIGHT * steadiness**3}
    paths = np.array(list(members.values()))
    weights = weights_by_error(series, paths, np.array([prior[name] for name in members]))
    average = (weights * (1 + series.spike_share)) @ paths.reshape(len(paths), -1)
    return average.reshape(paths.shape[1:]), dict(zip(members, weights.tolist(), strict=True))


def _members(series: Adjusted, method: Method) -> tuple[dict[str, Floats], float]:
    """Each member's paths, and how steady the trend is today."""
    changes = changes_of(series, method)
    present, back = restated(series, changes)
    members = {"level": level_paths(present)}
    if series.period == 7:
        members["weekday_means"] = weekday_paths(present, members["level"])
    with suppress(CannotFitError):
        members["arima"] = arima_paths(present, method.arima)
    members = {name: paths * back[:, np.newaxis] for name, paths in members.items()}
    trend, (steady, steadiness) = trend_paths(series, changes), steady_paths(present)
    trend += steadiness[:, np.newaxis] * (steady * back[:, np.newaxis] - trend)
    return members | {"segment_trend": trend}, float(steadiness[0])

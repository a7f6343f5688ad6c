"""The default forecast: a weighted average of members, on sales with their pattern divided out."""

from contextlib import suppress

import numpy as np

from ..analysis.change_points import detect_changes
from ..arrays import Floats
from ..bounds.past_errors import from_past_errors
from ..errors import CannotFitError
from ..level.adjusted import Adjusted, adjust
from ..level.members.arima import arima_paths
from ..level.members.level import level_paths
from ..level.members.segment_trend import trend_paths
from ..level.members.weekdays import weekday_paths
from ..level.steps import restated
from ..level.weights import weights_by_error
from ..settings import Method
from ..task import Prediction, Task

_PRIOR_WEIGHTS = {"level": 0.3, "weekday_means": 0.35, "arima": 0.2, "segment_trend": 0.15}


def forecast(task: Task) -> Prediction:
    series = adjust(task)
    members = _members(series, task.method)
    paths = np.array(list(members.values()))
    weights = weights_by_error(series, paths, np.array([_PRIOR_WEIGHTS[name] for name in members]))
    average = np.tensordot(weights, paths, 1) * (1 + series.spike_share)
    return from_past_errors(series, average, dict(zip(members, weights.tolist(), strict=True)))


def _members(series: Adjusted, method: Method) -> dict[str, Floats]:
    changes = detect_changes(series.values, series.period, method.change_points, series.observed, method.smoothing)
    present, back = restated(series, changes)
    members = {"level": level_paths(present)}
    if series.period == 7:
        members["weekday_means"] = weekday_paths(present, members["level"])
    with suppress(CannotFitError):
        members["arima"] = arima_paths(present, method.arima)
    members = {name: paths * back[:, np.newaxis] for name, paths in members.items()}
    return members | {"segment_trend": trend_paths(series, changes)}

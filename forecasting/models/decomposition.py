"""A line through the seasonally adjusted sales, with the seasons put back."""

from collections.abc import Callable

import numpy as np

from ..analysis.curves.inference import fit_curve
from ..analysis.seasons.decomposition import Decomposition, decompose
from ..bounds.student import student_prediction
from ..level.history import recent_history
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    return forecast_by(decompose, task)


def forecast_by(method: Callable[..., Decomposition], task: Task) -> Prediction:
    values, observed = recent_history(task)
    parts = method(values, task.period, task.method.seasons.kind)
    ahead = len(values) + np.arange(task.horizon)
    line = fit_curve(parts.adjusted[observed], x=np.flatnonzero(observed) + 1)
    covariance = line.regression.errors_ahead(line.curve.derivatives(ahead + 1.0))[1]

    # The indices were fitted too: they flatter the residuals, and have errors of their own.
    freedom = max(line.regression.freedom - task.period + 1, 1)
    same_season = np.equal.outer(ahead % task.period, ahead % task.period)
    of_indices = line.regression.sigma**2 * (task.period * same_season - 1) / np.count_nonzero(observed)
    scale = parts.with_season(ahead, np.ones(task.horizon)) if parts.kind == "multiplicative" else np.ones(task.horizon)
    covariance = (covariance + of_indices) * np.outer(scale, scale) * line.regression.freedom / freedom
    return student_prediction(parts.forecast(task.horizon), covariance, freedom)

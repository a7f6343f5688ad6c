"""The best of the chosen trend curves, with the seasons put back."""

import numpy as np

from ..analysis.curves.inference import CurveFit
from ..analysis.curves.selection import fit_trends
from ..analysis.seasons.adjustment import without_seasons
from ..bounds.student import student_prediction
from ..errors import CannotFitError
from ..level.history import recent_history
from ..task import Prediction, Task


def forecast(task: Task) -> Prediction:
    values, observed = recent_history(task)
    pattern, levels, usable = without_seasons(values, observed, task.period)
    time = np.flatnonzero(usable)
    fits, ahead = fit_trends(levels, task.method.trends, usable), len(values) + np.arange(task.horizon)

    reasons = list(fits.failed.values())
    for trend in fits.ranked:
        try:
            path, regression = (
                trend.extrapolate(task.horizon),
                CurveFit.of(trend.curve, time + 1.0, levels[usable]).regression,
            )
        except CannotFitError as error:
            reasons.append(str(error))
            continue
        lingering, covariance = regression.errors_ahead(trend.curve.derivatives(ahead + 1.0))
        scale, seasons = pattern.factors[ahead % len(pattern.factors)], np.count_nonzero(pattern.factors) - 1
        freedom = max(regression.freedom - int(seasons), 1)
        covariance *= np.outer(scale, scale) * regression.freedom / freedom * (1 + seasons / len(time))
        return student_prediction(pattern.restore(ahead, path + lingering), covariance, freedom)
    raise CannotFitError(" ".join(dict.fromkeys(reasons)))

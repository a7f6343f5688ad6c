"""A straight line plus the seasons' effects. It needs only two cycles, so it suits new stores."""

import numpy as np
from scipy.special import stdtrit

from ..analysis.seasons.trend_periodic import fit_trend_periodic
from ..level.history import recent_history
from ..task import NORMAL_SCORES, QUANTILES, Prediction, Task

_EMPIRICAL_FROM = 40  # residuals at which their own quantiles count as much as the normal law's


def forecast(task: Task) -> Prediction:
    values, observed = recent_history(task)
    model = fit_trend_periodic(values, task.period, observed)
    mean, weights, sigma = model.forecast(task.horizon), model.weights(task.horizon), model.unbiased_sigma
    covariance = sigma**2 * (weights @ weights.T + np.eye(task.horizon))

    # The interval of the expected value, widened by the scatter of single periods.
    levels, count = np.array(list(QUANTILES.values())), len(model.residuals)
    own, share = (
        np.quantile(model.residuals, levels) * np.sqrt(count / model.freedom),
        count / (count + _EMPIRICAL_FROM),
    )
    scatter = share * own + (1 - share) * sigma * NORMAL_SCORES
    of_mean = np.outer(NORMAL_SCORES, sigma * np.linalg.norm(weights, axis=1))
    reach = stdtrit(model.freedom, levels) / np.abs(NORMAL_SCORES)  # signed, and wider for few residuals
    return Prediction(mean, mean + reach[:, None] * np.hypot(scatter[:, None], of_mean), covariance)

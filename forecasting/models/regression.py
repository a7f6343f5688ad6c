"""A line, seasonal dummies and the drivers, fitted together."""

from collections.abc import Mapping

from ..analysis.seasons.regression import fit_regression
from ..arrays import Floats, Mask
from ..bounds.student import student_prediction
from ..level.history import recent_history
from ..task import Prediction, Task

_LEAST_DAYS = 182  # a few weeks hold too few promotions


def forecast(task: Task) -> Prediction:
    values, observed = recent_history(task, _LEAST_DAYS if task.period == 7 else 0)
    drivers = {name: driver[len(task.values) - len(values) :] for name, driver in task.drivers.items()}
    return forecast_by_regression(task, values, observed, task.period, drivers=drivers)


def forecast_by_regression(
    task: Task,
    values: Floats,
    observed: Mask,
    period: float,
    harmonics: int | None = None,
    drivers: Mapping[str, Floats] | None = None,
) -> Prediction:
    ar1 = task.method.trends.estimation == "gls"
    fit = fit_regression(values, period, harmonics=harmonics, drivers=drivers, ar1=ar1, usable=observed)
    return student_prediction(fit.forecast(task.horizon), fit.covariance(task.horizon), fit.regression.freedom)

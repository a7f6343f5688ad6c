"""For a group that sells in one season only: the same weeks of earlier years, scaled to this year's trade."""

import numpy as np

from ..analysis.local_means import window_mean
from ..arrays import Floats
from ..bounds.gamma import gamma_bounds
from ..errors import CannotFitError
from ..task import Prediction, Task

_YEARS_DIFFER = 0.25  # as a share of the season's sales
_EARLIER_YEAR = 3.0  # a year counts so many times the one before it
_RECENT = 1 / 6  # of a year: the trade that says how this season compares
_PRIOR_SHARE = 0.05  # of a year's sales: the first days of a season say little of its size
_MOST_CHANGE = 4.0  # from earlier years to this one, as a factor
_IN_SEASON = 0.2  # of the peak; below it, noise is no fixed share of sales
_TIMING = 1 / 36  # of a year: a season may start or end so much sooner or later
_REACH_DAYS = 4  # of the mean that takes earlier years' noise out
_YEAR = {7: 365.25, 52: 52.18}
_DEGREES = 30  # the spread is mostly assumed, so the tails are a little heavy


def forecast(task: Task) -> Prediction:
    """The zeros of the off-season must count as observed."""
    known, year = len(task.values), _YEAR.get(task.period, float(task.period))
    if known < year:
        raise CannotFitError(f"Repeating last year needs {np.ceil(year):.0f} periods, and there are {known}.")
    observed = np.ones(known, dtype=bool) if task.observed is None else task.observed
    pattern = np.ones(known + task.horizon) if task.pattern is None else task.pattern
    values = np.maximum(task.values, 0) / pattern[:known]
    smooth = window_mean(values, observed, _REACH_DAYS if task.period == 7 else 0)
    earlier = _earlier_years(smooth, year, known + task.horizon)

    recent = slice(known - round(year * _RECENT), known)
    now, then = smooth[recent][~np.isnan(earlier[recent])].sum(), np.nansum(earlier[recent])
    prior = _PRIOR_SHARE * smooth[-round(year) :].sum() + 1e-12
    mean = earlier[known:] * np.clip((now + prior) / (then + prior), 1 / _MOST_CHANGE, _MOST_CHANGE) * pattern[known:]

    in_season = observed & (smooth > _IN_SEASON * smooth.max())
    noise = np.mean((values[in_season] / smooth[in_season] - 1) ** 2) if in_season.any() else 0.0
    timing = np.abs(window_mean(earlier[known:], np.ones(task.horizon), round(year * _TIMING)) - earlier[known:])
    covariance = np.diag(noise * mean**2) + _YEARS_DIFFER**2 * np.outer(mean, mean) + np.outer(timing, timing)
    bounds = gamma_bounds(mean, np.sqrt(np.diag(covariance)), _DEGREES)
    return Prediction(mean, bounds, covariance, uses_pattern=True)


def _earlier_years(values: Floats, year: float, length: int) -> Floats:
    """For each period, the mean of the same period in earlier years."""
    total, weight = np.zeros(length), np.zeros(length)
    for years in range(1, int(length / year) + 1):
        source = np.arange(length) - round(years * year)
        say = ((source >= 0) & (source < len(values))) / _EARLIER_YEAR**years
        total += say * values[np.clip(source, 0, len(values) - 1)]
        weight += say
    return np.divide(total, weight, out=np.full(length, np.nan), where=weight > 0)

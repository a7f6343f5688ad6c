"""For a group that sells in one season only: the same weeks of earlier years, scaled to this year's trade."""

import numpy as np

from ..analysis.local_means import window_mean
from ..arrays import Floats
from ..bounds.past_errors import gamma_quantiles
from ..errors import CannotFitError
from ..task import QUANTILES, Prediction, Task

_YEARS_DIFFER = 0.25  # as a share of the season's sales
_YEAR = {7: 365.25, 52: 52.18}


def forecast(task: Task) -> Prediction:
    """The zeros of the off-season must count as observed."""
    known, year = len(task.values), _YEAR.get(task.period, float(task.period))
    if known < year:
        raise CannotFitError(f"Repeating last year needs {np.ceil(year):.0f} periods, and there are {known}.")
    observed = np.ones(known, dtype=bool) if task.observed is None else task.observed
    pattern = np.ones(known + task.horizon) if task.pattern is None else task.pattern
    values = np.maximum(task.values, 0) / pattern[:known]
    smooth = window_mean(values, observed, 4 if task.period == 7 else 0)
    earlier = _earlier_years(smooth, year, known + task.horizon)

    recent = slice(known - round(year / 6), known)
    now, then = smooth[recent][~np.isnan(earlier[recent])].sum(), np.nansum(earlier[recent])
    prior = 0.05 * smooth[-round(year) :].sum() + 1e-12  # the first days of a season say little of its size
    mean = earlier[known:] * np.clip((now + prior) / (then + prior), 0.25, 4) * pattern[known:]

    in_season = observed & (smooth > 0.2 * smooth.max())
    noise = np.mean((values[in_season] / smooth[in_season] - 1) ** 2) if in_season.any() else 0.0
    # A season may start or end some days sooner or later.
    timing = np.abs(window_mean(earlier[known:], np.ones(task.horizon), round(year / 36)) - earlier[known:])
    covariance = np.diag(noise * mean**2) + _YEARS_DIFFER**2 * np.outer(mean, mean) + np.outer(timing, timing)
    levels = np.array(list(QUANTILES.values()))
    bounds = gamma_quantiles(mean, np.sqrt(np.diag(covariance)), levels, 30)
    return Prediction(mean, bounds, covariance, uses_pattern=True)


def _earlier_years(values: Floats, year: float, length: int) -> Floats:
    """For each period, the mean of the same period in earlier years, each counting a third of the next."""
    total, weight = np.zeros(length), np.zeros(length)
    for years in range(1, int(length / year) + 1):
        source = np.arange(length) - round(years * year)
        say = ((source >= 0) & (source < len(values))) / 3**years
        total += say * values[np.clip(source, 0, len(values) - 1)]
        weight += say
    return np.divide(total, weight, out=np.full(length, np.nan), where=weight > 0)

"""What each weekday, week or month sells."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints, Mask
from ...errors import CannotFitError
from ..checks import as_period, as_series
from ..sums import places_in_cycle, season_means
from .trend_periodic import TrendPeriodic, fit_trend_periodic


@dataclass(frozen=True)
class Profile:
    """By season, where season 0 is that of the first value. What the values cannot tell is NaN."""

    counts: Ints
    means: Floats
    index: Floats  # against the mean of the seasons seen
    half_widths: Floats  # of the 95% confidence interval of each mean
    model: TrendPeriodic | None  # which gives that interval
    reason: str | None  # why there is no model


def weekday_profile(values: ArrayLike, period: int | None = 7, usable: Mask | None = None) -> Profile:
    """The mean of the raw values by season."""
    series, period = as_series(values, "A profile"), as_period(period)
    time = np.arange(len(series)) if usable is None else np.flatnonzero(usable)
    season = places_in_cycle(time, period)
    counts, unknown = np.bincount(season, minlength=period), np.full(period, np.nan)
    sums = season_means(season, series[time], period)
    means = np.where(counts, sums, np.nan)
    index = means * np.count_nonzero(counts) / sums.sum() if sums.sum() > 0 else unknown
    try:
        model = fit_trend_periodic(series, period, usable)
    except CannotFitError as error:
        return Profile(counts, means, index, unknown, None, str(error))
    # A season's mean is the model's expected value in the middle of that season's dates, with weights 1/m.
    return Profile(counts, means, index, model.margin() / np.sqrt(np.where(counts, counts, np.nan)), model, None)

"""Whether sales follow the time of year."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from ...arrays import Floats, Ints, Mask
from ..checks import as_period, as_series
from ..sums import season_means
from ..windows import windows_for

SeasonalityClass = Literal["fully seasonal", "partly seasonal", "not seasonal", "too little history"]

_YEARS = 4  # older ones are left out
_IDLE = 0.05  # of the best month's sales
_IDLE_MONTHS = 2
_BUSY = 0.4  # the share of the best month's periods with a sale; under it, an empty month may be chance
_SWING = 0.04  # the standard deviation of the months, as a share of sales, that is worth calling a season
_ALIKE, _LEVEL = 0.5, 0.02  # the least correlation of one year's months with the next's, and its p-value
_COMMON_MONTHS = 6


def seasonality_class(values: ArrayLike, period: int | None = 7, usable: Mask | None = None) -> SeasonalityClass:
    """`period` is 7 for days, 52 for weeks and 12 for months. A period that is not usable counts as unsold."""
    series, period = np.maximum(as_series(values, "The seasonality class"), 0), as_period(period)
    usable = np.ones(len(series), dtype=bool) if usable is None else usable
    month, months = _months(len(series), windows_for(period).year)
    if months < 12:
        return "too little history"
    series, usable = (series * usable)[-len(month) :], usable[-len(month) :]
    sales = season_means(month, series, months)
    if not sales.any():
        return "not seasonal"
    busy = (series[month == sales.argmax()] > 0).mean() >= _BUSY
    idle = (sales < _IDLE * sales.max()) & busy
    if _idle_each_year(idle):
        return "fully seasonal"
    selling = np.flatnonzero(~idle)
    on_sale = usable & (month >= selling[0]) & (month <= selling[-1])
    if selling[-1] - selling[0] < 11:
        return "too little history"
    return _class_by_swing(*_monthly_levels(series, month, on_sale, period if period == 7 else 1))


def _months(length: int, year: float) -> tuple[Ints, int]:
    """The twelfth of a year in which each of the last periods lies, and how many such months there are."""
    months = min(int(length * 12 / year + 0.25), 12 * _YEARS)
    month = months - 1 - ((np.arange(length)[::-1] + 0.5) * 12 / year).astype(np.int64)
    return month[month >= 0], months


def _idle_each_year(idle: Mask) -> bool:
    """Sales that only began, or only ended, have no off-season; nor is a whole idle year one."""
    selling = np.flatnonzero(~idle)
    idle = idle[selling[0] if selling[0] >= 12 else 0 : selling[-1] + 1 if len(idle) - selling[-1] > 12 else None]
    if len(idle) < 12 or np.count_nonzero(idle[1:] != idle[:-1]) < 2:
        return False
    return bool(np.count_nonzero(np.bincount(np.arange(len(idle)) % 12, ~idle) == 0) >= _IDLE_MONTHS)


def _monthly_levels(series: Floats, month: Ints, usable: Mask, week: int) -> tuple[Floats, float]:
    """The logarithm of each month's mean, NaN if it was mostly unusable; and the variance that noise gives those."""
    months, time = month[-1] + 1, np.flatnonzero(usable)
    known = np.bincount(month, usable) >= 0.4 * np.bincount(month)
    values, month = series[time] / series[time].mean(), month[time]
    weekday = season_means(time % week, values, week)[time % week]
    means = season_means(month, values, months) / np.maximum(season_means(month, weekday, months), 1e-9)
    scatter = (values - weekday * means[month]) / (means[month] + _IDLE)
    count = len(time) / np.count_nonzero(np.bincount(month))
    return np.where(known, np.log(means + _IDLE), np.nan), float(scatter.var()) / max(count - 1, 1)


def _class_by_swing(levels: Floats, noise: float) -> SeasonalityClass:
    """A swing is a season once it has come again. Each year loses its own line, so that no trend passes for one."""
    pairs = []
    for stop in range(len(levels), 12, -12):
        start = max(stop - 12, 12)
        pair = np.array([levels[start:stop], levels[start - 12 : stop - 12]])
        if np.count_nonzero(~np.isnan(pair.sum(axis=0))) >= _COMMON_MONTHS:
            pairs.append(_off_line(pair))
    if pairs and _repeats(np.hstack(pairs), fitted=2 * len(pairs)):
        return "partly seasonal"
    if sum(pair.shape[1] for pair in pairs) >= 11:
        return "not seasonal"
    if np.count_nonzero(~np.isnan(levels)) < 11:
        return "too little history"
    return "not seasonal" if _off_line(levels[None]).var() < _SWING**2 + 1.5 * noise else "too little history"


def _off_line(rows: Floats) -> Floats:
    """Each row less its straight line, in the columns that have no NaN."""
    time = np.flatnonzero(~np.isnan(rows.sum(axis=0)))
    rows, centred = rows[:, time], time - time.mean()
    return rows - rows.mean(axis=1, keepdims=True) - np.outer(rows @ centred, centred) / (centred @ centred)


def _repeats(pair: Floats, fitted: int) -> bool:
    (later, shared), (_, earlier) = pair @ pair.T / (pair.shape[1] - fitted)
    if shared < _SWING**2:
        return False
    correlation, freedom = min(shared / np.sqrt(later * earlier), 1 - 1e-12), pair.shape[1] - fitted - 1
    p_value = stdtr(freedom, -correlation * np.sqrt(freedom / (1 - correlation**2)))
    return bool(correlation >= _ALIKE and p_value < _LEVEL)

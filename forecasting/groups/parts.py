"""Splitting a forecast into level, trend, weekday, calendar and drivers."""

import numpy as np

from ..arrays import Floats
from .forecast import SeriesForecast


def split_forecast(forecast: SeriesForecast) -> dict[str, Floats]:
    """The factors apply in that order, and each part is what its factor adds, so the parts sum to the forecast."""
    mean, known = forecast.choice.prediction.mean, len(forecast.series.values)
    horizon = len(mean)
    neutral: Floats = np.ones(horizon)
    weekday = calendar = drivers = events = neutral
    if forecast.pattern is not None and forecast.choice.prediction.uses_pattern:
        ahead = {name: factor[known : known + horizon] for name, factor in forecast.pattern.factors.items()}
        today = {
            name: factor[max(known - forecast.series.frequency.season, 0) : known].mean()
            for name, factor in forecast.pattern.factors.items()
        }
        events, drivers = ahead["event"], ahead["driver"]
        weekday = ahead["weekday"] / ahead["weekday"][:7].mean()
        # Where the year now stands, and what earlier interventions have done, belong to the level.
        calendar = events * ahead["season"] / today["season"]
        calendar = calendar * ahead.get("intervention", 1) / today.get("intervention", 1)
    selling = ~forecast.marks.no_sales_ahead[:horizon]
    rest = mean / (weekday * calendar * drivers)
    base = _without_weekdays(rest, selling, 7 if forecast.series.frequency.unit == "day" else 1)
    usual = np.where(selling, rest, base) * weekday
    return {
        "level": np.full(horizon, base[0]),
        "trend": base - base[0],
        "weekday": usual - base,
        "calendar": usual * (calendar * selling - 1),
        "drivers": usual * calendar * selling * (drivers - 1),
        "event_effect": np.where(selling, events - 1, np.nan),
    }


def _without_weekdays(values: Floats, selling: np.ndarray, period: int) -> Floats:
    """The mean of the selling days in the whole week around each day."""
    total, count = (np.convolve(part, np.ones(period), "valid") for part in (values * selling, selling))
    centres = np.flatnonzero(count) + period // 2
    if not len(centres):
        return np.zeros(len(values))
    return np.interp(np.arange(len(values)), centres, total[count > 0] / count[count > 0])

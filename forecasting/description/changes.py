"""A series' change points: what the calendar, the offers and the time of year do not explain."""

from dataclasses import replace

import numpy as np

from ..analysis.change_points import ChangePoint, detect_changes
from ..arrays import Floats, Mask
from ..effects.pattern import Pattern
from ..panel.series import Series
from ..settings import Method

_CLEAR_SEASON = 0.04  # its spread on the log scale; the yearly waves take a weaker one from a step or a turn alone
_MONTH_REACH = 15  # days on either side


def find_changes(series: Series, method: Method, shown: Mask, pattern: Pattern | None) -> list[ChangePoint]:
    """The study's detector reads the raw sales. So does the default in weeks and months, where it knows the year."""
    values = series.values
    season: Floats = np.ones(len(values))
    if pattern is not None and series.frequency.unit == "day" and method.change_points.method != "study":
        past = {name: factor[: len(values)] for name, factor in pattern.factors.items()}
        season = past["season"] if np.log(past["season"]).std() > _CLEAR_SEASON else season
        values = values / (season * past["event"] * past["driver"])
    points = detect_changes(values, series.frequency.season, method.change_points, shown, method.smoothing)
    return [_in_season(point, season) for point in points]


def _in_season(point: ChangePoint, season: Floats) -> ChangePoint:
    """With its sizes in the sales of that time of year."""
    factor = float(season[max(point.index - _MONTH_REACH, 0) : point.index + _MONTH_REACH].mean())
    sizes = ("level_before", "level_after", "slope_before", "slope_after")
    return replace(point, **{name: factor * getattr(point, name) for name in sizes})

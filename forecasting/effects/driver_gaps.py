"""What a driver such as the weather or a price is taken to be where it is not given."""

import numpy as np

from ..arrays import Floats, Ints

RECENT = 14  # known values whose mean stands in for a missing plan
_SEASON_FROM_DAYS = 300  # over a shorter time, any slow drift looks like a yearly wave
_LEFT_BY_SEASON = 0.6  # of what a straight line leaves unexplained, at most
_STEADY_SHARE = 0.5  # of the periods; a driver that changes less often is set, like a price, and has no season
_MOST_PERSISTENT = 0.98


def fill_driver(given: Ints, points: Floats, length: int, period_days: float) -> Floats:
    """From its `points` in the periods `given`. Past the last, a warm spell fades and the season goes on."""
    if len(given) == length:
        return points
    time = np.arange(length)
    normal = _season(given, points, time * period_days)
    if normal is None:
        return np.interp(time, given, points, right=points[-RECENT:].mean())
    anomaly = points - normal[given]
    persistence = np.clip(anomaly[1:] @ anomaly[:-1] / (anomaly @ anomaly + 1e-300), 0, _MOST_PERSISTENT)
    return normal + np.interp(time, given, anomaly) * persistence ** np.maximum(time - given[-1], 0)


def _season(given: Ints, points: Floats, days: Floats) -> Floats | None:
    """Its usual value for the time of year, if it has one."""
    if np.ptp(days[given]) < _SEASON_FROM_DAYS or len(given) < 10 or np.mean(np.diff(points) == 0) > _STEADY_SHARE:
        return None
    angle = 2 * np.pi * days / 365.25
    columns = np.column_stack([np.ones(len(days)), np.sin(angle), np.cos(angle)])
    normal = columns @ np.linalg.lstsq(columns[given], points)[0]
    line = np.polyval(np.polyfit(given, points, 1), given)
    return normal if np.var(points - normal[given]) < _LEFT_BY_SEASON * np.var(points - line) else None

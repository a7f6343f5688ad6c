"""What the spread of the errors depends on: the size of the forecast, the steps ahead, the weekday, and the times."""

from dataclasses import dataclass

import numpy as np

from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats, Mask
from ..level.adjusted import Adjusted

LEAST_GROWTH = 0.003  # of the variance with each day ahead: no level is known for ever
_LEAST_EXPECTED = 0.02  # of the mean forecast; a sale where none was expected is no infinite miss
_LEAST_SHARE = 0.5  # of today's level: a miss from a time that hardly sold is not scaled up to today's sales in full
# A level that has strayed from its usual one tends to come back, so it errs more as that one does: by this power of
# their ratio, up to a factor. Beyond that, the series has changed for good.
_RETURNING, _STRAYED = 0.7, 2.0
_CAP = 12.0  # of a square, in usual ones: one wild day must not set a width
_PRIOR_ORIGINS = 8.0  # what twice the least growth is worth beside the series' own
_LEAST_START = 0.15  # of the mean variance, at the first step
_PRIOR_WEEKS = 20.0  # what "all weekdays err alike" is worth
_RECENT_ORIGINS = 10.0  # the half-life of an error's say in today's spread
_RECENT_SHARE = 0.65  # of today's variance; more follows calm and wild spells, and chance too


@dataclass(frozen=True)
class Spread:
    factors: Floats  # origins by steps: how each forecast's spread stands to the others'
    recent: float  # how much calmer or wilder the series has been of late


def sizes_of(paths: Floats, pattern: Floats) -> Floats:
    """What a forecast's spread is in proportion to. Both are origins by steps."""
    usual = paths.mean()
    level = np.maximum(paths, np.maximum(_LEAST_SHARE * paths[0], _LEAST_EXPECTED * min(usual, 1) + 1e-12))
    # The first step stands for its origin, so that a trend within the horizon counts in full.
    strayed = np.minimum(np.maximum(usual / level[:, :1], 1 / _STRAYED), _STRAYED)
    return (level * strayed**_RETURNING * pattern) ** (VARIANCE_POWER / 2)


def fit_spread(series: Adjusted, errors: Floats, known: Mask) -> Spread:
    """`errors` are those of the past origins, over their sizes, and 0 where not `known`."""
    squares = np.minimum((errors / (robust_deviation(errors[known]) or 1.0)) ** 2, _CAP)
    growth = _growth(series, squares.sum(axis=0), known.sum(axis=0), int(known.any(axis=1).sum()))
    # From here on by period, of which each is forecast from several origins.
    targets, length = series.targets[1:].ravel(), len(series.pattern)
    total, count = (np.bincount(targets, part.ravel(), length).astype(float) for part in (squares / growth, known))
    by_period = _by_weekday(total, count, series.horizon) if series.period == 7 else np.ones(length)
    total /= by_period
    say = np.exp2(np.arange(-length, 0) / (_RECENT_ORIGINS * series.timescales.origin_step))
    recent = say @ total / (say @ count) / max(total.sum() / count.sum(), 1e-9)
    return Spread(np.sqrt(growth * by_period[series.targets]), float(1 + _RECENT_SHARE * (recent - 1)) ** 0.5)


def _growth(series: Adjusted, total: Floats, count: Floats, origins: int) -> Floats:
    """How the variance grows with each step ahead, fitted as a straight line."""
    steps, seen = np.arange(series.horizon, dtype=float), count.sum()
    least = LEAST_GROWTH * 365.25 / series.timescales.year
    centre, level = count @ steps / seen, total.sum() / seen
    leverage = count @ (steps - centre) ** 2
    slope = total @ (steps - centre) / leverage if leverage else 0.0
    trust = origins / (origins + _PRIOR_ORIGINS)
    rate = slope / max(level - slope * centre, _LEAST_START * level, 1e-9)
    return 1 + max(trust * rate + (1 - trust) * 2 * least, least) * steps


def _by_weekday(total: Floats, count: Floats, horizon: int) -> Floats:
    """The variance of each day's weekday beside the others': some are harder to forecast."""
    weekday = np.arange(len(total)) % 7
    total, count = (np.bincount(weekday, part, 7).astype(float) for part in (total, count))
    prior = _PRIOR_WEEKS * horizon / 7
    return ((total / max(total.sum() / count.sum(), 1e-9) + prior) / (count + prior))[weekday]

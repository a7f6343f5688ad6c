"""How a series' totals err. Days err together, so adding their bounds or their variances would both be wrong."""

from zlib import crc32

import numpy as np

from ..arrays import Floats, Mask
from ..bounds.gamma import gamma_quantiles
from ..errors import CannotFitError
from ..frequency import Frequency
from ..level.hindsight import season_hindsight
from ..level.timescales import PAST_ORIGINS, timescales_of
from ..models import recent_mean
from .forecast import SeriesForecast

_PERIODS_A_TOTAL = {"day": 7, "week": 4, "month": 3}
_PRIOR_TOTALS = 2.0  # what the model's own variance is worth, in past totals that do not overlap
_CAP = 3.5  # deviations; one wild week in the past must not set every later order
# A series' past totals understate coming ones: slow errors are few, and the level's members were chosen on them.
_MODEL_SHARE = 0.3  # so the model's own variance always keeps this power in the product of the two,
_SLOW_HINDSIGHT = 1.2  # which is then widened by up to this, for a total of seven periods or more,
# by these shares at so many years of history. Before, the large errors of the first weeks make up for it.
_YEARS, _WIDENED = (0.8, 1.1, 2.1, 2.8), (0, 1, 1, 0)
_MOST_DEGREES = 20  # past totals are alike for months on end, so the tails never become normal
_LEAST_OBSERVED = 0.6  # of a past total, for it to count
SPREAD_POWER = 0.75  # a total's spread grows as this power of its length: 0.5 for independent days, 1 for alike ones


def total_spans(horizon: int, frequency: Frequency) -> list[tuple[int, int]]:
    """The lead and length of each total: the whole horizon first, then its periods."""
    length = _PERIODS_A_TOTAL[frequency.unit]
    return [(0, horizon), *((lead, min(length, horizon - lead)) for lead in range(0, horizon, length))]


def errors_of_totals(forecast: SeriesForecast, spans: list[tuple[int, int]]) -> Floats:
    """Spans by past origins. Origins are the same for every series, so that adding these keeps what series share."""
    prediction, series = forecast.choice.prediction, forecast.series
    daily = prediction.past_errors if prediction.past_errors is not None else _stand_in_errors(forecast)
    errors = np.full((PAST_ORIGINS, len(prediction.mean)), np.nan)
    errors[: len(daily)] = daily
    deviations = np.sqrt(np.diag(prediction.covariance))
    step = timescales_of(series.frequency.season).origin_step
    chance = np.random.default_rng(crc32(f"{series.store}\0{series.group}".encode()))
    signs = 2.0 * chance.integers(2, size=PAST_ORIGINS) - 1
    lead, length = np.array(spans).T
    ahead = np.arange(len(deviations)) - lead[:, np.newaxis]
    within = ((ahead >= 0) & (ahead < length[:, np.newaxis])).astype(float)
    variance = (within @ prediction.covariance * within).sum(axis=1)
    varies = variance > 0
    totals, known = _sums(errors, deviations, within)
    own = _mean_squares(totals, known)
    if prediction.past_errors is not None:
        worth = known.sum(axis=1) / np.maximum(length / step, 1)
        seen = (worth * own + _PRIOR_TOTALS * variance) / (worth + _PRIOR_TOTALS)
        years = (len(series.values) - series.usable.argmax()) / timescales_of(series.frequency.season).year
        widening = _SLOW_HINDSIGHT ** (np.interp(years, _YEARS, _WIDENED) * np.minimum((length - 1) / 6, 1))
        variance = seen ** (1 - _MODEL_SHARE) * variance**_MODEL_SHARE * widening
        # The periods' own errors have already been widened for the season's hindsight.
        hindsight = {periods: season_hindsight(forecast.task, periods) for periods in {1, *length.tolist()}}
        variance *= np.array([hindsight[periods] / hindsight[1] for periods in length.tolist()]) ** 2
    # An origin before the series began gets an error of the usual size that is tied to no other series.
    standard = np.clip(totals / np.sqrt(np.where(own > 0, own, 1))[:, np.newaxis], -_CAP, _CAP)
    pattern = np.where(known & (own > 0)[:, np.newaxis], standard, signs)
    return pattern * np.sqrt(np.where(varies, variance, 0) / np.mean(pattern**2, axis=1))[:, np.newaxis]


def quantiles_of_totals(
    forecast: Floats, errors: Floats, levels: Floats, periods: Floats, frequency: Frequency
) -> Floats:
    """Levels by totals. `errors` is totals by origins, and `periods` how long each total is."""
    independent = PAST_ORIGINS / np.maximum(periods / timescales_of(frequency.season).origin_step, 1)
    deviation = np.sqrt(np.mean(np.square(errors, dtype=float), axis=1))
    return gamma_quantiles(forecast, deviation, levels, np.minimum(independent, _MOST_DEGREES))


def _stand_in_errors(forecast: SeriesForecast) -> Floats:
    """A classical model gives the size of its errors; those of the recent mean tell how series err together."""
    try:
        errors = recent_mean.forecast(forecast.task).past_errors
    except CannotFitError:
        errors = None
    return np.empty((0, forecast.task.horizon)) if errors is None else errors


def _sums(errors: Floats, deviations: Floats, within: Floats) -> tuple[Floats, Mask]:
    """Each span's total error at each origin, scaled up for the days that were not observed, and where enough were."""
    seen, whole = ~np.isnan(errors), within @ deviations
    share = (within * deviations) @ seen.T / np.where(whole > 0, whole, 1)[:, np.newaxis]
    known = share > _LEAST_OBSERVED
    return within @ np.where(seen, errors, 0).T / np.where(known, share, 1) ** SPREAD_POWER, known


def _mean_squares(totals: Floats, known: Mask) -> Floats:
    squares, count = np.where(known, totals**2, 0), np.maximum(known.sum(axis=1), 1)
    return np.minimum(squares, (_CAP**2 * squares.sum(axis=1) / count)[:, np.newaxis]).sum(axis=1) / count

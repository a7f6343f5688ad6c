"""How a series' totals err. Days err together, so adding their bounds or their variances would both be wrong."""

from zlib import crc32

import numpy as np

from ..arrays import Floats
from ..errors import CannotFitError
from ..frequency import Frequency
from ..models import recent_mean
from ..models.adjusted import PAST_ORIGINS, pace_of
from ..models.hindsight import season_hindsight
from ..models.past_errors import gamma_quantiles
from .outlook import Outlook

_PERIODS_A_TOTAL = {"day": 7, "week": 4, "month": 3}
_PRIOR_TOTALS = 2.0  # what the model's own variance is worth, in past totals that do not overlap
_CAP = 3.5  # deviations; one wild week in the past must not set every later order


def total_spans(horizon: int, frequency: Frequency) -> list[tuple[int, int]]:
    """The lead and length of each total: the whole horizon first, then its periods."""
    length = _PERIODS_A_TOTAL[frequency.unit]
    return [(0, horizon), *((lead, min(length, horizon - lead)) for lead in range(0, horizon, length))]


def errors_of_totals(outlook: Outlook, spans: list[tuple[int, int]]) -> Floats:
    """Spans by past origins. Origins are the same for every series, so that adding these keeps what series share."""
    prediction, series = outlook.choice.prediction, outlook.series
    daily = prediction.past_errors if prediction.past_errors is not None else _stand_in_errors(outlook)
    errors = np.full((PAST_ORIGINS, len(prediction.mean)), np.nan)
    errors[: len(daily)] = daily
    deviations = np.sqrt(np.diag(prediction.covariance))
    step = pace_of(series.frequency.season).origin_step
    chance = np.random.default_rng(crc32(f"{series.store}\0{series.group}".encode()))
    signs = chance.choice([-1.0, 1.0], PAST_ORIGINS)
    result = np.zeros((len(spans), PAST_ORIGINS))
    for row, (lead, length) in enumerate(spans):
        span = slice(lead, lead + length)
        variance = float(prediction.covariance[span, span].sum())
        if variance <= 0:
            continue
        totals, known = _sums(errors[:, span], deviations[span])
        own = _mean_square(totals[known])
        if prediction.past_errors is not None:
            worth = known.sum() / max(length / step, 1)
            variance = (worth * own + _PRIOR_TOTALS * variance) / (worth + _PRIOR_TOTALS)
            variance *= (season_hindsight(outlook.task, length) / season_hindsight(outlook.task, 1)) ** 2
        # An origin before the series began gets an error of the usual size that is tied to no other series.
        pattern = np.where(known, np.clip(totals / np.sqrt(own), -_CAP, _CAP), signs) if own > 0 else signs
        result[row] = pattern * np.sqrt(variance / np.mean(pattern**2))
    return result


def quantiles_of_totals(
    forecast: Floats, errors: Floats, levels: Floats, periods: Floats, frequency: Frequency
) -> Floats:
    """Levels by totals. `errors` is totals by origins, and `periods` how long each total is."""
    independent = PAST_ORIGINS / np.maximum(periods / pace_of(frequency.season).origin_step, 1)
    deviation = np.sqrt(np.mean(np.square(errors, dtype=float), axis=1))
    return gamma_quantiles(forecast, deviation, levels, np.minimum(independent, 20))


def _stand_in_errors(outlook: Outlook) -> Floats:
    """A classical model gives the size of its errors; those of the recent mean tell how series err together."""
    try:
        errors = recent_mean.forecast(outlook.task).past_errors
    except CannotFitError:
        errors = None
    return np.empty((0, outlook.task.horizon)) if errors is None else errors


def _sums(errors: Floats, deviations: Floats) -> tuple[Floats, np.ndarray]:
    """Each origin's total error, scaled up for the days that were not observed, and where enough were."""
    share = ~np.isnan(errors) @ deviations / deviations.sum()
    known = share > 0.6
    return np.nansum(errors, axis=1) / np.where(known, share, 1) ** 0.75, known


def _mean_square(totals: Floats) -> float:
    if not len(totals):
        return 0.0
    return float(np.mean(np.minimum(totals**2, _CAP**2 * np.mean(totals**2))))

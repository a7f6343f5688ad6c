"""How far an article's demand strays from a forecast, as its own past shows."""

from dataclasses import dataclass, replace

import numpy as np

from ..analysis.local_means import fading_sums
from ..arrays import Floats, Ints, Mask
from .by_row import ByRow
from .demand import DemandForecast

# Half-lives in periods: shorter follows a change sooner, and is noisier.
_LEVEL_MEMORY = {"day": 14.0, "week": 5.0, "month": 3.0}
_ERROR_MEMORY = {"day": 90.0, "week": 26.0, "month": 18.0}
_LONGEST_TOTAL = {"day": 28, "week": 8, "month": 3}  # of longer ones the past holds too few
_SALES_TO_TRUST = 20  # periods with a sale, from which an article's noise is all its own
_USUAL_NOISE = 0.15  # of an article with fewer: its variance over the mean, as a share of a usual sale
_USUAL_DRIFT = 0.06  # the variance of the level, where an article's own errors say little
_DRIFTS_DIFFER = 0.1  # how far that differs between articles
_WILDEST_DRIFT = 1.0  # more would let one launch or clearance set the orders of months
_MOST_DOUBT = 10.0  # times the variance of the past errors


@dataclass(frozen=True)
class Spread(ByRow):
    """A total with the mean m has the variance noise × m + drift × m²."""

    noise: Floats
    drift: Floats
    whole: Mask  # it sells in whole units


@dataclass(frozen=True)
class Track:
    """Articles by past periods: what was known at the close of each."""

    level: Floats  # a fading mean of the sales over their pattern: the forecast whose errors are measured
    noise: Floats
    drift: Floats
    whole: Mask

    def spread(self, period: int) -> Spread:
        return Spread(self.noise[:, period], self.drift[:, period], self.whole)


def spread_ahead(demand: DemandForecast, days: Ints) -> Spread:
    """The past's, and the doubt of the pattern ahead: past holidays and promotions were seen in hindsight."""
    spread = track_errors(demand, days).spread(-1)
    mean = demand.mean * (np.arange(demand.mean.shape[1]) * demand.frequency.days < days[:, None])
    doubt = _ratio((np.sqrt(demand.doubt) * mean).sum(axis=1), mean.sum(axis=1)) ** 2
    # Sales that have never strayed leave no doubt of their pattern either.
    strays = _ratio(spread.noise, mean.sum(axis=1)) + spread.drift
    return replace(spread, drift=spread.drift + np.minimum(doubt, _MOST_DOUBT * strays))


def track_errors(demand: DemandForecast, days: Ints) -> Track:
    """`days` is how far ahead each article's order has to reach."""
    unit = demand.frequency.unit
    sold, pattern = np.maximum(demand.sold, 0) * demand.usable, demand.pattern[:, : demand.known] * demand.usable
    whole = (np.abs(sold - sold.round()) < 1e-6).all(axis=1)

    def faded(values: Floats, memory: dict[str, float] = _ERROR_MEMORY) -> Floats:
        return fading_sums(values, np.array([memory[unit]]))[0]

    level = _ratio(faded(sold, _LEVEL_MEMORY), faded(pattern, _LEVEL_MEMORY))

    # Noise, from how neighbouring periods share what they sold together: no level enters.
    earlier, earlier_pattern = _lagged(sold, 1), _lagged(pattern, 1)
    both = (sold + earlier) * (pattern > 0) * (earlier_pattern > 0)
    squares = _ratio((sold * earlier_pattern - earlier * pattern) ** 2, pattern * earlier_pattern)
    own = _ratio(faded(squares), faded(both))
    usual = whole[:, None] + _USUAL_NOISE * _ratio(faded(sold), faded(sold > 0))
    trust = np.minimum((both > 0).cumsum(axis=1) / _SALES_TO_TRUST, 1)
    noise = trust * own + (1 - trust) * usual
    noise = np.where(whole[:, None] & (level < 1), np.maximum(noise, 1), noise)

    # Drift: what the errors of past totals hold beyond their noise.
    span = np.clip(np.ceil(days / demand.frequency.days).astype(int), 1, _LONGEST_TOTAL[unit])[:, None]
    forecast = _lagged(level, span) * _running(pattern, span)
    actual = _running(sold, span) * (forecast > 0)
    size = np.maximum(forecast, (forecast + actual) / 2)
    squares = (actual - forecast) ** 2
    own = np.clip(_ratio(faded(squares) - noise * faded(size), faded(size**2)), 0, _WILDEST_DRIFT)
    totals = faded(forecast > 0) / span
    doubt = 2 * (noise * _ratio(faded(size), faded(size**2)) + own) ** 2
    trust = _ratio(totals * _DRIFTS_DIFFER**2, totals * _DRIFTS_DIFFER**2 + doubt) * np.minimum(
        (forecast > 0).cumsum(axis=1) / (2 * span), 1
    )
    return Track(level, noise, trust * own + (1 - trust) * _USUAL_DRIFT, whole)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 1e-12)


def _lagged(values: Floats, periods: Ints | int) -> Floats:
    at = np.broadcast_to(np.arange(values.shape[1]) - periods, values.shape)
    return np.where(at >= 0, np.take_along_axis(values, np.maximum(at, 0), axis=1), 0)


def _running(values: Floats, periods: Ints) -> Floats:
    totals = values.cumsum(axis=1)
    return totals - _lagged(totals, periods)

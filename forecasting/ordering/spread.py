"""How far an article's demand strays from a forecast, as its own past shows."""

from dataclasses import dataclass, replace

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints, Mask
from .by_row import ByRow
from .demand import DemandForecast

# Of the level and of the errors, in periods: shorter follows a change sooner, and is noisier.
_HALF_LIVES = {"day": (14, 90), "week": (5, 26), "month": (3, 18)}
_KEPT = {unit: (0.5 ** (1 / level), 0.5 ** (1 / errors)) for unit, (level, errors) in _HALF_LIVES.items()}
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
    total = np.maximum(mean.sum(axis=1), 1e-9)
    doubt = ((np.sqrt(demand.doubt) * mean).sum(axis=1) / total) ** 2
    # Sales that have never strayed leave no doubt of their pattern either.
    strays = spread.noise / total + spread.drift
    return replace(spread, drift=spread.drift + np.minimum(doubt, _MOST_DOUBT * strays))


def track_errors(demand: DemandForecast, days: Ints) -> Track:
    """`days` is how far ahead each article's order has to reach."""
    unit = demand.frequency.unit
    sold, pattern = np.maximum(demand.sold, 0.0) * demand.usable, demand.pattern[:, : demand.known] * demand.usable
    whole = (np.abs(sold - sold.round()) < 1e-6).all(axis=1)
    spans = np.clip(np.ceil(days / demand.frequency.days).astype(int), 1, _LONGEST_TOTAL[unit])
    level, noise, drift = np.zeros((3, *sold.shape))
    for row, span in enumerate(spans):
        _level_and_noise(sold[row], pattern[row], whole[row], *_KEPT[unit], level[row], noise[row])
        _drift(sold[row], pattern[row], level[row], noise[row], span, _KEPT[unit][1], drift[row])
    return Track(level, noise, drift, whole)


@kernel
def _level_and_noise(
    sold: Floats, pattern: Floats, whole: bool, level_kept: float, kept: float, level: Floats, noise: Floats
) -> None:
    """Noise shows in how neighbouring periods share what they sold together, so no error of the level enters it."""
    recent = exposure = squares = paired = total = sales = pairs = 0.0
    for t in range(len(sold)):
        recent, exposure = level_kept * recent + sold[t], level_kept * exposure + pattern[t]
        total, sales = kept * total + sold[t], kept * sales + (sold[t] > 0)
        squares, paired = kept * squares, kept * paired
        if t and pattern[t] > 0 and pattern[t - 1] > 0 and sold[t] + sold[t - 1] > 0:
            squares += (sold[t] * pattern[t - 1] - sold[t - 1] * pattern[t]) ** 2 / (pattern[t] * pattern[t - 1])
            paired, pairs = paired + sold[t] + sold[t - 1], pairs + 1
        level[t], trust = _over(recent, exposure), min(pairs / _SALES_TO_TRUST, 1.0)
        noise[t] = trust * _over(squares, paired) + (1 - trust) * (whole + _USUAL_NOISE * _over(total, sales))
        if whole and level[t] < 1:
            noise[t] = max(noise[t], 1.0)


@kernel
def _drift(sold: Floats, pattern: Floats, level: Floats, noise: Floats, span: int, kept: float, drift: Floats) -> None:
    """What the errors of past totals hold beyond their noise, drawn to the usual as far as they leave it in doubt."""
    actual = exposure = squares = sizes = squared_sizes = totals = seen = 0.0
    for t in range(len(sold)):
        actual, exposure = actual + sold[t], exposure + pattern[t]
        squares, sizes, squared_sizes, totals = kept * squares, kept * sizes, kept * squared_sizes, kept * totals
        if t >= span:
            actual, exposure = actual - sold[t - span], exposure - pattern[t - span]
            if exposure > 1e-9 and level[t - span] > 0:
                forecast = level[t - span] * exposure
                size = max(forecast, (forecast + actual) / 2)  # or one rise from next to nothing would be boundless
                squares, sizes = squares + (actual - forecast) ** 2, sizes + size
                squared_sizes, totals, seen = squared_sizes + size**2, totals + 1 / span, seen + 1 / span
        own = min(max(_over(squares - noise[t] * sizes, squared_sizes), 0.0), _WILDEST_DRIFT)
        known, doubt = totals * _DRIFTS_DIFFER**2, 2 * (noise[t] * _over(sizes, squared_sizes) + own) ** 2
        trust = _over(known, known + doubt) * min(seen / 2, 1.0)
        drift[t] = trust * own + (1 - trust) * _USUAL_DRIFT


@kernel
def _over(above: float, below: float) -> float:
    return above / below if below > 1e-12 else 0.0

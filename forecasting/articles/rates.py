"""How each article stood at each origin, from the sales before it alone: its fading means, and its gaps in supply.

A gap is a run of zeros that is too long for chance, given how often the article had been selling. It is left out of
the means, so that an empty shelf is not read as low demand.
"""

from dataclasses import dataclass

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints, Mask
from .demand import Demand

GAP_SURPRISE = 6.5  # minus the log of a run's chance; lower finds more gaps, and takes more slow spells for them
_SURPRISE_IF_IN_STOCK = 16.0  # the same, where the source says that the article was in stock
_MEANS = 5
# What is kept of an article: sales and exposure for each mean, then sums that fade at the fourth half-life.
_SOLD, _EXPOSED = 0, _MEANS
_SALES, _BLANKS, _AT_SALES, _EXCESS, _SCALE, _KEPT = range(2 * _MEANS, 2 * _MEANS + 6)
_SURPRISE, _SILENCE, _AGE, _IN_GAPS, _SINCE_GAP, _ALL = range(_KEPT, _KEPT + 6)
_PRIOR_PERIODS = 4.0  # what the guess at the dispersion is worth
_PRIOR_VARIATION = 0.3  # that guess, as a share of a typical sale


@dataclass(frozen=True)
class Rates:
    """Each array is articles by origins, or has the five means as a last axis."""

    sold: Floats
    exposure: Floats
    selling: Floats  # the share of periods with a sale
    excess: Floats  # the variance beyond a count's, over the mean to the power 1.5
    dispersion: Floats  # variance over mean, in a usual period
    surprise: Floats  # of the run of zeros that is going on
    silence: Floats  # its length, in periods in which the article could have sold
    age: Floats  # periods since its first sale
    in_gaps: Floats  # the share of the last months that it spent in gaps
    since_gap: Floats
    in_gap: Mask

    @property
    def slow_mean(self) -> Floats:
        return self.sold[..., 3] / np.maximum(self.exposure[..., 3], 1e-12)


def fading_rates(demand: Demand, exposure: Floats, origins: Ints) -> tuple[Rates, Mask]:
    """`origins` are rising counts of known periods. Also gives the periods in gaps, as seen in hindsight."""
    sales, counted, fading = demand.sales, demand.counted, 1 - 0.5 ** (1 / np.array(demand.scales.half_lives))
    limit = GAP_SURPRISE if demand.given.in_stock is None else _SURPRISE_IF_IN_STOCK
    states, gaps = np.zeros((len(sales), len(origins), _ALL), np.float32), np.zeros(sales.shape, dtype=bool)
    _follow(sales, exposure, counted, fading, limit, origins, states, gaps)
    sold, exposed = states[..., _SOLD:_EXPOSED], states[..., _EXPOSED:_SALES]
    sales_, blanks, _, excess, scale = np.moveaxis(states[..., _SALES:_KEPT], -1, 0)
    surprise, silence, age, in_gaps, since_gap = np.moveaxis(states[..., _KEPT:], -1, 0)
    periods, floor = np.maximum(sales_ + blanks, 1e-9), counted[:, np.newaxis]
    mean, size = np.maximum(sold[..., 3] / periods, 1e-12), sold[..., 3] / np.maximum(sales_, 1e-9)
    guess = np.maximum(_PRIOR_VARIATION * size - floor, 0) * mean
    excess = np.maximum(excess + _PRIOR_PERIODS * guess, 0) / (scale + _PRIOR_PERIODS * mean**1.5)
    dispersion = np.maximum(floor + excess * np.sqrt(mean), 1e-9)
    selling, in_gap = sales_ / periods, surprise > limit
    return Rates(sold, exposed, selling, excess, dispersion, surprise, silence, age, in_gaps, since_gap, in_gap), gaps


@kernel
def _follow(
    sales: Floats,
    exposure: Floats,
    counted: Mask,
    fading: Floats,
    limit: float,
    origins: Ints,
    states: Floats,
    gaps: Mask,
) -> None:
    """Time passes only while an article can sell: a period with little exposure is a short one."""
    now, then = np.zeros(_KEPT), np.zeros(_KEPT)  # with the run of zeros, and as of the last sale
    for i in range(len(sales)):
        now[:], then[:] = 0.0, 0.0
        surprise = silence = in_gaps = rarely = 0.0
        first, last, gap_end, origin = -1, -1, -1, 0
        for t in range(sales.shape[1] + 1):
            in_gap = surprise > limit
            if origin < len(origins) and t == origins[origin]:
                if first >= 0:
                    state = states[i, origin]
                    for k in range(_KEPT):
                        state[k] = then[k] if in_gap else now[k]
                    state[_SURPRISE], state[_SILENCE], state[_AGE] = surprise, silence, t - first
                    state[_IN_GAPS], state[_SINCE_GAP] = in_gaps, t - gap_end if gap_end >= 0 else np.nan
                origin += 1
            ended = t == sales.shape[1]
            if in_gap and (ended or sales[i, t] > 0):
                gaps[i, last + 1 : t] = True
                for k in range(_KEPT):
                    now[k] = then[k]
                now[_BLANKS] += min(silence, 1.0)  # else an article that has slowed down would have only gaps
                in_gaps, gap_end = 1 - (1 - in_gaps) * (1 - fading[3]) ** silence, t
            if ended:
                break
            if exposure[i, t] <= 0:
                for h in range(3):  # after a pause the last days before it say no more than the earlier ones
                    for k in (_SOLD + h, _EXPOSED + h):
                        now[k], then[k] = now[k] * (1 - fading[h]), then[k] * (1 - fading[h])
                continue
            y, e = sales[i, t], exposure[i, t]
            length = 1.0 if y > 0 or first < 0 else min(e * then[_SALES] / then[_AT_SALES], 1.0)
            kept = 1 - fading[3] * length
            excess = scale = 0.0
            if now[_SALES] > 1.5:
                mu = e * (now[_SOLD + 1] + now[_SOLD + 2]) / (now[_EXPOSED + 1] + now[_EXPOSED + 2])
                excess, scale = (y - mu) ** 2 - mu * counted[i], mu * np.sqrt(mu)
            now[_EXCESS], now[_SCALE] = kept * now[_EXCESS] + excess, kept * now[_SCALE] + scale
            for h in range(_MEANS):
                now[_SOLD + h] = (1 - fading[h] * length) * now[_SOLD + h] + y
                now[_EXPOSED + h] = (1 - fading[h] * length) * now[_EXPOSED + h] + e
            now[_SALES], now[_AT_SALES] = kept * now[_SALES] + (y > 0), kept * now[_AT_SALES] + e * (y > 0)
            now[_BLANKS] = kept * now[_BLANKS] + length * (y <= 0)
            if y > 0:
                first, last, surprise, silence, in_gaps = first if first >= 0 else t, t, 0.0, 0.0, in_gaps * kept
                for k in range(_KEPT):
                    then[k] = now[k]
            elif first >= 0:
                if silence == 0:
                    # An article that sells many a period, and steadily, has hardly any zeros by chance.
                    mean = then[_SOLD + 3] / (then[_SALES] + then[_BLANKS])
                    spread = (
                        counted[i] + max(then[_EXCESS], 0.0) / then[_SCALE] * np.sqrt(mean) if then[_SCALE] else mean
                    )
                    rarely = 0.02 + 0.5 * np.exp(-0.5 * mean / max(spread, 1e-9 * mean))
                blanks = then[_BLANKS] + rarely + silence
                surprise, silence = surprise + length * np.log1p(then[_SALES] / blanks), silence + length

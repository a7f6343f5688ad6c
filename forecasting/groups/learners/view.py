"""A series as a learner sees it. It is spared the holidays, and left to judge the season and the drivers for itself."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ...effects.pattern import Pattern
from ...level.timescales import Timescales, timescales_of
from ...panel.store import Store

_REGULAR, _FULL = 0.1, 0.9  # quantiles: of a driver when it does nothing, and of what is above that when it does most
_LEAST_PERIODS = 4  # with and without the offer


class Offer(NamedTuple):
    """The driver that moves the sales most. A price or a warm day may be that too."""

    name: str
    depth: Floats  # over the past and the dates ahead: 0 as usual, 1 at a full offer
    swing: float  # the deviation of log sales that goes with it, all else left aside


class Opinion(NamedTuple):
    mean: Floats
    bounds: Floats | None = None  # one row for each of QUANTILES; None: those of the average, moved with its mean


@dataclass(frozen=True)
class View:
    store: Store
    sales: Floats
    observed: Mask
    drivers: dict[str, Floats]  # as the regression reads them
    pattern: Pattern

    @property
    def timescales(self) -> Timescales:
        return timescales_of(self.store.calendar.frequency.season)

    @cached_property
    def offer(self) -> Offer | None:
        return leading_offer(self.sales, self.observed, self.drivers, self.timescales)


def leading_offer(sales: Floats, observed: Mask, drivers: dict[str, Floats], timescales: Timescales) -> Offer | None:
    days = observed.nonzero()[0][-timescales.memory :]
    if len(days) < 2 * _LEAST_PERIODS:
        return None
    offers = (_as_offer(name, values, sales[days], days) for name, values in drivers.items())
    return max(filter(None, offers), key=lambda offer: offer.swing, default=None)


def _as_offer(name: str, values: Floats, sold: Floats, days: np.ndarray) -> Offer | None:
    values = values if values[days] @ (sold - sold.mean()) >= 0 else -values
    ordered = np.sort(values[days])
    regular = ordered[int(_REGULAR * len(days))]
    above = ordered[ordered > regular]
    if not len(above):
        return None
    depth = np.minimum(np.maximum((values - regular) / (above[int(_FULL * len(above))] - regular), 0), 1)
    on = depth[days] > 0.5
    count, with_it = np.count_nonzero(on), sold @ on
    without = sold.sum() - with_it
    if min(count, len(on) - count) < _LEAST_PERIODS or min(with_it, without) <= 0:
        return None
    share = count / len(on)
    return Offer(name, depth, float(np.log(with_it / without * (1 - share) / share) * np.sqrt(share * (1 - share))))

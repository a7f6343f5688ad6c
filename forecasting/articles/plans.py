"""Prices, promotions and other drivers, as the columns of each article's regression."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.local_means import fading_sums
from ..arrays import Floats
from ..effects.drivers import recognise_drivers
from .demand import Demand
from .sales import ArticleSales

# Each term's expected coefficient, then the standard deviation that the chain, a group, an article and a store add.
_PRICE = {
    "price": (-0.8, 0.8, 0.3, 0.5, 0.3),
    "price against the last weeks'": (0.0, 0.6, 0.3, 0.4, 0.2),
    "price of the other articles": (0.0, 0.4, 0.2, 0.1, 0.1),
}
_OWN = {
    "": (0.0, 1.0, 0.3, 0.35, 0.15),
    " just before": (0.0, 0.2, 0.08, 0.08, 0.04),
    " in the weeks before": (0.0, 0.2, 0.1, 0.1, 0.05),
    " of the other articles": (0.0, 0.4, 0.2, 0.1, 0.05),
}
_SHARED = (
    0.0,
    0.01,
    0.01,
    0.08,
    0.04,
)  # the group's pattern has the driver already; an article may only differ from it
_WIDEST_PRICE = np.log(3)  # against its usual one; beyond that it is more likely a typing mistake
_ROWS_READ = 200  # of each group, to tell a promotion from a measure


@dataclass(frozen=True)
class OwnDriver:
    name: str
    off_is_zero: bool
    logged: bool
    unit: float


@dataclass(frozen=True)
class Plans:
    """Which columns there are. They are the same for the whole chain, so that their effects can be pooled."""

    prices: bool
    own: tuple[OwnDriver, ...]
    shared: tuple[str, ...]

    @cached_property
    def priors(self) -> Floats:
        """The mean and the four tiers' standard deviations, by terms."""
        terms = [*_PRICE.values()] * self.prices + [*_OWN.values()] * len(self.own) + [_SHARED] * len(self.shared)
        return np.array(terms).reshape(-1, 5).T

    @property
    def own_terms(self) -> int:
        """How many of the first terms are the article's own, and so unknown to its group's forecast."""
        return self.priors.shape[1] - len(self.shared)

    def unlearnt(self, given: ArticleSales) -> Iterator[str]:
        """What has a past and changes for these articles, yet has no column."""
        lacking = {name: values for name, values in given.drivers.items() if name not in [one.name for one in self.own]}
        for name, values in (
            lacking | ({} if self.prices or given.prices is None else {"price": given.prices})
        ).items():
            if np.ptp(np.nan_to_num(values), axis=1).any() and not np.isnan(values[:, : given.known]).all():
                yield name

    def columns(self, demand: Demand) -> Floats:
        """Terms by articles by periods, past and ahead."""
        columns = np.zeros((self.priors.shape[1], len(demand.sales), len(demand.dates)), np.float32)
        for column, values in zip(columns, self._columns(demand), strict=True):
            column[:] = values
        return columns

    def _columns(self, demand: Demand) -> Iterator[Floats | float]:
        given, (_, short, medium, *_) = demand.given, demand.scales.half_lives
        sold = demand.sales.sum(axis=1, keepdims=True)
        shares = sold / max(sold.sum(), 1e-30)
        if self.prices and given.prices is None:
            yield from [0.0] * len(_PRICE)
        elif self.prices and given.prices is not None:
            price = np.clip(_centred(np.log(given.prices), demand.known), -_WIDEST_PRICE, _WIDEST_PRICE)
            yield from (price, price - _lately(price, medium), _of_others(price, shares))
        for driver in self.own:
            if driver.name not in given.drivers:
                yield from [0.0] * len(_OWN)
                continue
            values = _scaled(driver, given.drivers[driver.name], demand.known)
            yield from (values, _lately(values, 0.5), _lately(values, short), _of_others(values, shares))
        for name in self.shared:
            yield demand.shared_drivers.get(name, 0.0)


def recognise_plans(sample: Sequence[Demand]) -> Plans:
    past = [{name: _telling(values[:, : one.known]) for name, values in one.given.drivers.items()} for one in sample]
    own = tuple(OwnDriver(one.name, one.off_is_zero, one.logged, one.unit) for one in recognise_drivers(past))
    shared = tuple(sorted({name for one in sample for name in one.shared_drivers}))
    return Plans(any(one.given.prices is not None for one in sample), own, shared)


def _telling(past: Floats) -> Floats:
    return past[np.flatnonzero(np.nan_to_num(past).any(axis=1))[:_ROWS_READ]]


def _scaled(driver: OwnDriver, values: Floats, known: int) -> Floats:
    """A promotion is off where it is not given; any other driver is then at its usual value."""
    if driver.off_is_zero:
        return np.nan_to_num(values) / driver.unit
    return _centred(np.log(np.where(values > 0, values, np.nan)) if driver.logged else values, known) / driver.unit


def _centred(values: Floats, known: int) -> Floats:
    past = values[:, :known]
    usual = np.nansum(past, axis=1, keepdims=True) / np.maximum(np.isfinite(past).sum(axis=1, keepdims=True), 1)
    return np.nan_to_num(values - usual.astype(np.float32))


def _lately(values: Floats, half_life: float) -> Floats:
    """The fading mean of the periods before each."""
    first = values[:, :1]
    means = fading_sums(values[:, :-1] - first, np.array([float(half_life)]))[0] * (1 - 0.5 ** (1 / half_life))
    return np.concatenate([first, first + means], axis=1, dtype=np.float32)


def _of_others(values: Floats, shares: Floats) -> Floats:
    weighed = values * shares
    return weighed.sum(axis=0) - weighed

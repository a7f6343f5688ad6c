"""The patterns of one store's series: what each says on its own, drawn towards the chain's and the store's."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ..arrays import Floats
from ..cleaning.marks import Marks
from ..panel.store import Store
from .pattern import Pattern, SeriesFit, finish, fit_series
from .pooled import PooledEffects
from .pooling import Belief


class StoreEffects:
    """It works out only once what the store's series share."""

    def __init__(self, store: Store, pooled: PooledEffects, reference_groups: Sequence[str]) -> None:
        self.store, self._pooled, self._reference_groups = store, pooled, reference_groups
        self._fits = pooled.fits_of(store)

    def marks(self, group: str) -> Marks:
        return self._fits.marks(group)

    def pattern(self, group: str) -> Pattern:
        return self._pooled_pattern(group, self._fits.fit(group))

    def pattern_of(self, group: str, sales: Floats) -> Pattern:
        """Had the group sold these amounts, on the same usable days."""
        store = replace(self.store, sales={group: sales})
        return self._pooled_pattern(group, fit_series(store, group, self.marks(group).usable, self._pooled.design))

    def drivers(self, group: str) -> dict[str, Floats]:
        """As the regression reads them."""
        given, drivers = self.store.drivers[group], self._pooled.design.drivers
        known, period_days = self.store.known, self.store.calendar.frequency.days
        return {one.name: one.scaled(given[one.name], known, period_days) for one in drivers if one.name in given}

    def _pooled_pattern(self, group: str, own: SeriesFit) -> Pattern:
        shared, own_variance = self._pooled.prior(group)
        prior = Belief(shared.mean + self._store_effect.mean, shared.variance + self._store_effect.variance)
        return finish(own, prior, own_variance, self._pooled.design, self.store.calendar)

    @cached_property
    def _store_effect(self) -> Belief:
        evidence = {group: self._fits.evidence(group) for group in self._reference_groups}
        return self._pooled.store_effect({group: told for group, told in evidence.items() if told})

"""What the chain teaches each of its series.

It is learnt from a bounded sample of stores that does not depend on which series a run asks for,
so a rerun of one store gives the numbers of the full run.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from ..cleaning.closures import common_habits, find_closures
from ..panel.store import Store
from .design import Design
from .drivers import recognise_drivers
from .pooling import Belief, Evidence, combined, posterior
from .store_fits import StoreFits

_KEPT_FITS = 150  # a fit takes half a megabyte


@dataclass(frozen=True)
class PooledEffects:
    design: Design
    chain: Belief
    groups: dict[str, Belief]  # of the groups that several stores sell; the chain's part is included
    habits: dict[str, bool]
    fits: dict[str, StoreFits] = field(default_factory=dict, compare=False)  # by store: a cache

    def only(self, store: str, groups: Sequence[str]) -> "PooledEffects":
        return replace(
            self,
            groups={group: self.groups[group] for group in groups if group in self.groups},
            fits={store: self.fits[store].only(groups)} if store in self.fits else {},
        )

    def with_drivers_of(self, store: Store) -> "PooledEffects":
        """A store may have drivers that the sample lacks. Of those, nothing has been learnt."""
        known = {driver.name for driver in self.design.drivers}
        unknown = {name: past for name, past in _past_drivers(store).items() if name not in known}
        if not (own := recognise_drivers([unknown])):
            return self
        design = replace(self.design, drivers=self.design.drivers + own)
        variance = design.tiers["chain"][len(self.design.terms) :]

        def longer(belief: Belief) -> Belief:
            return Belief(np.append(belief.mean, 0 * variance), np.append(belief.variance, variance))

        groups = {group: longer(belief) for group, belief in self.groups.items()}
        return PooledEffects(design, longer(self.chain), groups, self.habits, {})

    def fits_of(self, store: Store) -> StoreFits:
        if store.name in self.fits:
            return replace(self.fits[store.name], store=store)
        return StoreFits(store, self.design, find_closures(store, self.habits), tuple(self.groups))

    def prior(self, group: str) -> tuple[Belief, Floats]:
        """What is believed of a series of this group, and the variance of what the series itself adds."""
        tiers = self.design.tiers
        if group in self.groups:
            return self.groups[group], tiers["series"]
        return self.chain, tiers["series"] + tiers["group"]

    def store_effect(self, evidence: dict[str, Evidence]) -> Belief:
        """What a store adds, from the evidence of some of its groups."""
        variance = self.design.tiers["store"]
        parts = (told.less(self.prior(group)[0].mean) for group, told in evidence.items())
        return posterior(combined(parts, len(variance)), np.zeros(len(variance)), variance)


def learn(stores: Sequence[Store], design: Design) -> PooledEffects:
    """`design` has no drivers yet: how to read them is learnt here too."""
    design = replace(design, drivers=recognise_drivers([_past_drivers(store) for store in stores]))
    tiers, size = design.tiers, len(design.terms)
    zero = np.zeros(size)
    sellers = Counter(group for store in stores for group in store.sales)
    shared = tuple(group for group, count in sellers.items() if count > 1)
    alone = [find_closures(store, {}) for store in stores]
    habits, fits = common_habits(alone), {}
    for store, closures in zip(stores, alone, strict=True):
        closures = closures if habits.keys() <= closures.habits.keys() else find_closures(store, habits)
        fits[store.name] = StoreFits(store, design, closures, shared)

    evidence, room = {}, _KEPT_FITS
    for group in sorted(sellers):
        room -= sellers[group]
        selling = (one if room >= 0 else one.only([group]) for one in fits.values() if group in one.store.sales)
        evidence[group] = combined(filter(None, (one.evidence(group) for one in selling)), size)
    parts = (told.about_parent(tiers["group"]) if group in shared else told for group, told in evidence.items())
    chain = posterior(combined((part for part in parts if len(part.terms)), size), zero, tiers["chain"])
    groups = {}
    for group in shared:
        belief = posterior(evidence[group], chain.mean, tiers["group"])
        unlearnt = belief.variance / np.maximum(tiers["group"], belief.variance)
        groups[group] = Belief(belief.mean, belief.variance + unlearnt**2 * chain.variance)
    return PooledEffects(design, chain, groups, habits, fits)


def _past_drivers(store: Store) -> dict[str, Floats]:
    return {name: np.array([own[name][: store.known] for own in store.drivers.values()]) for name in store.driver_means}

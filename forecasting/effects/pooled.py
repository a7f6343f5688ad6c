"""What the chain teaches each of its series.

It is learnt from a bounded sample of stores that does not depend on which series a run asks for,
so a rerun of one store gives the numbers of the full run.
"""

from collections import defaultdict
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

_KEPT_FITS = 150  # a fit takes a quarter of a megabyte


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
        return StoreFits(store, self.design, find_closures(store, self.habits))

    def prior(self, group: str) -> tuple[Belief, Floats]:
        """What is believed of a series of this group, and the variance of what the series itself adds."""
        tiers = self.design.tiers
        if group in self.groups:
            return self.groups[group], tiers["series"]
        return self.chain, tiers["series"] + tiers["group"]

    def store_effect(self, evidence: dict[str, Evidence]) -> Belief:
        """What a store adds, from the evidence of some of its groups."""
        variance = self.design.tiers["store"]
        priors = {group: self.prior(group) for group in evidence}
        parts = (evidence[group].about_parent(belief.mean, own) for group, (belief, own) in priors.items())
        return posterior(combined(parts, len(variance)), np.zeros(len(variance)), variance)


def learn(stores: Sequence[Store], design: Design) -> PooledEffects:
    """`design` has no drivers yet: how to read them is learnt here too."""
    design = replace(design, drivers=recognise_drivers([_past_drivers(store) for store in stores]))
    tiers, size = design.tiers, len(design.terms)
    zero = np.zeros(size)
    alone = [find_closures(store, {}) for store in stores]
    habits, fits, sellers = common_habits(alone), {}, defaultdict(list)
    for store, closures in zip(stores, alone, strict=True):
        closures = closures if habits.keys() <= closures.habits.keys() else find_closures(store, habits)
        fits[store.name] = StoreFits(store, design, closures)
        for group in store.sales:
            sellers[group].append(fits[store.name])

    evidence, room = {}, _KEPT_FITS
    for group, selling in sorted(sellers.items()):
        room -= len(selling)
        told = ((one if room >= 0 else one.only([group])).evidence(group) for one in selling)
        evidence[group] = combined((e.about_parent(zero, tiers["store"] + tiers["series"]) for e in told if e), size)
    parts = (group.about_parent(zero, tiers["group"]) for group in evidence.values() if len(group.terms))
    chain = posterior(combined(parts, size), zero, tiers["chain"])
    groups = {}
    for group in (group for group, selling in sellers.items() if len(selling) > 1):
        belief = posterior(evidence[group], chain.mean, tiers["group"])
        unlearnt = belief.variance / np.maximum(tiers["group"], belief.variance)
        groups[group] = Belief(belief.mean, belief.variance + unlearnt**2 * chain.variance)
    return PooledEffects(design, chain, groups, habits, fits)


def _past_drivers(store: Store) -> dict[str, Floats]:
    return {name: np.array([own[name][: store.known] for own in store.drivers.values()]) for name in store.driver_means}

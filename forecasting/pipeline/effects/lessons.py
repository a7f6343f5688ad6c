"""What the chain teaches each of its series.

It is learnt from a bounded sample of stores that does not depend on which series a run asks for,
so a rerun of one store gives the numbers of the full run.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ..cleaning.closures import common_habits, find_closures
from ..cleaning.marks import mark_days
from ..store import Store
from .design import Design
from .drivers import recognise_drivers
from .pattern import study
from .pooling import Belief, Evidence, combined, posterior


@dataclass(frozen=True)
class Lessons:
    design: Design
    chain: Belief
    groups: dict[str, Belief]  # of the groups that several stores sell; the chain's part is included
    habits: dict[str, bool]

    def only(self, groups: Iterable[str]) -> "Lessons":
        return replace(self, groups={group: self.groups[group] for group in groups if group in self.groups})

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


def learn(stores: Sequence[Store], design: Design) -> Lessons:
    """`design` has no drivers yet: how to read them is learnt here too."""
    design = replace(design, drivers=recognise_drivers([_past_drivers(store) for store in stores]))
    tiers, size = design.tiers, len(design.terms)
    zero = np.zeros(size)
    closures = [find_closures(store, {}) for store in stores]
    sellers = defaultdict(list)
    for store, closed in zip(stores, closures, strict=True):
        for group in store.sales:
            sellers[group].append((store, closed))

    evidence = {}
    for group, selling in sorted(sellers.items()):
        marked = ((store, mark_days(store, group, closed)) for store, closed in selling)
        studies = (study(store, group, marks.usable, design) for store, marks in marked if marks.status != "no_sales")
        evidence[group] = combined(
            (s.evidence.about_parent(zero, tiers["store"] + tiers["series"]) for s in studies), size
        )
    parts = (group.about_parent(zero, tiers["group"]) for group in evidence.values() if len(group.terms))
    chain = posterior(combined(parts, size), zero, tiers["chain"])
    groups = {}
    for group in (group for group, selling in sellers.items() if len(selling) > 1):
        belief = posterior(evidence[group], chain.mean, tiers["group"])
        unlearnt = belief.variance / np.maximum(tiers["group"], belief.variance)
        groups[group] = Belief(belief.mean, belief.variance + unlearnt**2 * chain.variance)
    return Lessons(design, chain, groups, common_habits(closures))


def _past_drivers(store: Store) -> dict[str, Floats]:
    return {name: np.array([own[name][: store.known] for own in store.drivers.values()]) for name in store.driver_means}

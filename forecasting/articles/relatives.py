"""What an article's relatives say of it: the same article in other stores, its group, and the chain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import Floats, Ints
from .cycles import Cycle, matched
from .lifts import Evidence
from .season import with_own_season


@dataclass(frozen=True)
class Kin:
    """Of one group. Each matrix has a row for each of `articles`, and a last one for any other."""

    articles: tuple[str, ...]  # those that several of the sample's stores sell
    coefficients: Floats
    season: Floats  # by weeks or months, counted so that `Relatives.weeks` of them lie in the past
    cycles: tuple[Floats, ...]
    elsewhere: Floats  # how it has been doing in the sample's stores; NaN in the last row

    def rows(self, articles: np.ndarray) -> Ints:
        rows = {article: row for row, article in enumerate(self.articles)}
        return np.array([rows.get(article, -1) for article in articles])


@dataclass(frozen=True)
class Relatives:
    weeks: int
    occasions: tuple[str, ...]
    groups: dict[str, Kin]
    chain: Kin  # for a group that the sample lacks

    def of(self, group: str) -> Kin:
        return self.groups.get(group, self.chain)

    def only(self, groups: Sequence[str]) -> "Relatives":
        return replace(self, groups={group: self.groups[group] for group in groups if group in self.groups})


@dataclass(frozen=True)
class Told:
    """What the sample's series say on their own, one row each. Sales are in units of each one's dispersion."""

    groups: np.ndarray
    articles: np.ndarray
    precision: Floats
    shift: Floats
    by_cycle: list[Floats]  # each is rows by (sold, expected) by places
    by_week: Floats


def pool(
    told: Sequence[Told], priors: Floats, cycles: Sequence[Cycle], occasions: tuple[str, ...], year: float
) -> Relatives:
    """Goes down the tiers. A tier with one member adds nothing, since that member will speak for itself."""
    keys = [np.concatenate([one.groups for one in told]), np.concatenate([one.articles for one in told])]
    article, pairs = pd.factorize(pd.MultiIndex.from_arrays(keys))
    group, groups = pd.factorize(pairs.get_level_values(0))
    parents = [np.zeros(1, int), np.zeros(len(groups), int), group]
    tiers = [np.zeros_like(article), group[article], article]
    mean, *deviations = priors
    own = Evidence(np.concatenate([one.precision for one in told]), np.concatenate([one.shift for one in told]))
    evidence = [own.about_parent(deviations[3]).summed(article)]
    for tier in (2, 1):
        evidence.insert(0, evidence[0].about_parent(deviations[tier]).summed(parents[tier]))
    by_week = np.concatenate([one.by_week for one in told])
    by_cycle = [np.concatenate(sums) for sums in zip(*(one.by_cycle for one in told), strict=True)]

    weeks = by_week.shape[-1]
    found = [[mean[np.newaxis], np.ones((1, weeks + round(year))), *(np.ones((1, cycle.size)) for cycle in cycles)]]
    for tier, (members, parent) in enumerate(zip(tiers, parents, strict=True)):
        inherited = coefficients, season, *factors = [part[parent] for part in found[-1]]
        fitted = [
            evidence[tier].posterior(coefficients, deviations[tier]),
            with_own_season(season, _summed(by_week, members), year, tier),
        ]
        for cycle, sums, before in zip(cycles, by_cycle, factors, strict=True):
            sold, expected = _summed(sums, members).swapaxes(0, 1)
            fitted.append(before * cycle.factors(sold, expected * before))
        several = (np.bincount(members) > 1)[:, np.newaxis]
        found.append([np.where(several, new, old) for new, old in zip(fitted, inherited, strict=True)])
        if tier < 2:  # the store's own fit has no prior for these two
            found[-1][0] = fitted[0]

    def kin(rows: Ints, others: Sequence[Floats]) -> Kin:
        parts = (np.vstack([own[rows], rest]).astype(np.float32) for own, rest in zip(found[3], others, strict=True))
        coefficients, season, *factors = parts
        names = tuple(pairs.get_level_values(1)[rows])
        return Kin(names, coefficients, season, tuple(factors), np.empty((len(rows) + 1, 0)))

    shared = np.bincount(article) > 1
    by_group = {
        name: kin(np.flatnonzero(shared & (group == number)), [part[number] for part in found[2]])
        for number, name in enumerate(groups)
    }
    return Relatives(weeks, occasions, by_group, kin(np.zeros(0, int), found[1]))


def _summed(table: Floats, members: Ints) -> Floats:
    """What was expected is first scaled to each series' own sales."""
    add = sparse.csr_array((np.ones(len(members)), (members, np.arange(len(members)))))
    return np.stack([add @ matched(table[:, 0], table[:, part]) for part in range(table.shape[1])], axis=1)

"""What an article's relatives say of it: the same article in other stores, its group, and the chain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from .cycles import matched, season_factors, weekday_factors
from .lifts import Evidence


@dataclass(frozen=True)
class Kin:
    """Of one group. Each matrix has a row for each of `articles`, and a last one for any other."""

    articles: tuple[str, ...]  # those that several of the sample's stores sell
    coefficients: Floats
    weekdays: Floats
    season: Floats  # by weeks or months, counted so that `Relatives.weeks` of them lie in the past
    elsewhere: Floats  # how it has been doing in the sample's stores; NaN in the last row

    def rows(self, articles: np.ndarray) -> Ints:
        return pd.Index(list(self.articles), dtype=object).get_indexer(pd.Index(articles, dtype=object))


@dataclass(frozen=True)
class Relatives:
    weeks: int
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
    by_weekday: Floats  # rows by (sold, expected) by weekdays
    by_week: Floats


def pool(told: Told, priors: Floats, year: float) -> Relatives:
    """Goes down the tiers. A tier with one member adds nothing, since that member will speak for itself."""
    article, pairs = pd.factorize(pd.MultiIndex.from_arrays([told.groups, told.articles]))
    group, groups = pd.factorize(pairs.get_level_values(0))
    parents = [np.zeros(1, int), np.zeros(len(groups), int), group]
    tiers = [np.zeros_like(article), group[article], article]
    mean, *deviations = priors
    evidence = [Evidence(told.precision, told.shift).about_parent(deviations[3]).summed(article)]
    for tier in (2, 1):
        evidence.insert(0, evidence[0].about_parent(deviations[tier]).summed(parents[tier]))

    weeks = told.by_week.shape[-1]
    length = weeks + round(year)
    found = [(mean[np.newaxis], np.ones((1, 7)), np.ones((1, length)))]
    for tier, (members, parent) in enumerate(zip(tiers, parents, strict=True)):
        coefficients, weekdays, season = (part[parent] for part in found[-1])
        several = (np.bincount(members) > 1)[:, np.newaxis]
        own = evidence[tier].posterior(coefficients, deviations[tier])
        coefficients = np.where(several | (tier < 2), own, coefficients)
        sold, expected = _summed(told.by_weekday, members)
        weekdays = weekdays * weekday_factors(sold, expected * weekdays) ** several
        sold, expected = _summed(told.by_week, members)
        season = season * season_factors(sold, expected * season[:, :weeks], year, length) ** several
        found.append((coefficients, weekdays, season))

    def kin(rows: Ints, others: Sequence[Floats]) -> Kin:
        parts = (np.vstack([own[rows], rest]).astype(np.float32) for own, rest in zip(found[3], others, strict=True))
        return Kin(tuple(pairs.get_level_values(1)[rows]), *parts, np.empty((len(rows) + 1, 0)))

    shared = np.bincount(article) > 1
    by_group = {
        name: kin(np.flatnonzero(shared & (group == number)), [part[number] for part in found[2]])
        for number, name in enumerate(groups)
    }
    return Relatives(weeks, by_group, kin(np.zeros(0, int), found[1]))


def _summed(table: Floats, members: Ints) -> Floats:
    sums = np.zeros((2, members.max() + 1, table.shape[-1]))
    np.add.at(sums[0], members, table[:, 0])
    np.add.at(sums[1], members, matched(table[:, 0], table[:, 1]))
    return sums

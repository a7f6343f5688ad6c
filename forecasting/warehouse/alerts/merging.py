"""Saying once what many series have in common."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self

from .finding import KINDS, Alert, Finding

# How many days apart two findings may lie and still be one event. For other kinds the dates must be the same.
_DAYS_APART = {"level_change": 7, "trend_change": 21, "unreliable_forecast": math.inf}
# These have one cause however few series show them.
_ALWAYS_MERGED = ("holiday_peak", "missing_data", "unreliable_forecast")


@dataclass(frozen=True)
class Shape:
    """How many series each store and each group has."""

    stores: Counter[str]
    groups: Counter[str]

    @classmethod
    def of(cls, keys: Iterable[tuple[str, str]]) -> Self:
        shape = cls(Counter(), Counter())
        for store, group in keys:
            shape.stores[store] += 1
            shape.groups[group] += 1
        return shape


def merge_in_chain(findings: Iterable[Finding], shape: Shape) -> Iterator[Alert]:
    """One alert for what most of the chain shares, else most of a store, else most stores of a group."""
    for event in _events(findings):
        if KINDS[event[0].case] == "holiday_peak" or _is_most(event, shape.stores.total()):
            yield Alert(tuple(event))
            continue
        rest: list[Finding] = []
        for store, alike in split(event, lambda finding: finding.store).items():
            if _is_store_wide(alike, shape.stores[store]):
                yield Alert(tuple(alike))
            else:
                rest += alike
        for group, alike in split(_by_stake(rest), lambda finding: finding.product_group).items():
            yield from _together_if(_is_most(alike, shape.groups[group]), alike)


def merge_in_store(findings: Iterable[Finding], series_count: int) -> Iterator[Alert]:
    for event in _events(findings):
        yield from _together_if(_is_store_wide(event, series_count), event)


def split(findings: Iterable[Finding], key: Callable[[Finding], Hashable]) -> dict:
    parts = defaultdict(list)
    for finding in findings:
        parts[key(finding)].append(finding)
    return parts


def _events(findings: Iterable[Finding]) -> Iterator[list[Finding]]:
    """Findings of the same case, gathered round the dates of those with the most at stake."""
    for alike in split(_by_stake(findings), lambda finding: (finding.case, finding.event)).values():
        while alike:
            lead = alike[0]
            yield [finding for finding in alike if _coincide(lead, finding)]
            alike = [finding for finding in alike if not _coincide(lead, finding)]


def _coincide(one: Finding, other: Finding) -> bool:
    if KINDS[one.case] == "holiday_peak":
        return one.start <= other.end and other.start <= one.end
    days = _DAYS_APART.get(KINDS[one.case])
    if days is None:
        return (one.start, one.end, one.periods) == (other.start, other.end, other.periods)
    return abs((one.start - other.start).days) <= days


def _by_stake(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: (-finding.at_stake, finding.store, finding.product_group))


def _is_most(findings: list[Finding], series_count: int) -> bool:
    return 2 * len(findings) >= series_count


def _is_store_wide(findings: list[Finding], series_count: int) -> bool:
    shared_cause = KINDS[findings[0].case] in _ALWAYS_MERGED or len(findings) >= 3
    return len(findings) > 1 and (shared_cause or _is_most(findings, series_count))


def _together_if(together: bool, findings: list[Finding]) -> list[Alert]:
    return [Alert(tuple(findings))] if together else [Alert((finding,)) for finding in findings]

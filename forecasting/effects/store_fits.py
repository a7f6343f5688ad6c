"""What a store's series say on their own. Each part is worked out when first asked for, and kept."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..cleaning.closures import Closures
from ..cleaning.marks import Marks, mark_days
from ..panel.store import Store
from .design import Design
from .pattern import SeriesFit, fit_series
from .pooling import Evidence


@dataclass(frozen=True)
class StoreFits:
    store: Store
    design: Design
    closures: Closures
    shared_groups: Collection[str]  # those that other stores sell too, so that the group has a part of its own
    marked: dict[str, Marks] = field(default_factory=dict)
    fitted: dict[str, SeriesFit] = field(default_factory=dict)
    told: dict[str, Evidence] = field(default_factory=dict)

    def marks(self, group: str) -> Marks:
        if group not in self.marked:
            self.marked[group] = mark_days(self.store, group, self.closures)
        return self.marked[group]

    def fit(self, group: str) -> SeriesFit:
        if group not in self.fitted:
            self.fitted[group] = fit_series(self.store, group, self.marks(group).usable, self.design)
        return self.fitted[group]

    def evidence(self, group: str) -> Evidence | None:
        """What a series has to tell its relatives. If its fit fails, that is reported with its own forecast."""
        tiers = self.design.tiers
        apart = tiers["series"] + tiers["store"] + tiers["group"] * (group not in self.shared_groups)
        with suppress(Exception):  # one series never stops the rest
            if group not in self.told and self.marks(group).status != "no_sales":
                self.told[group] = self.fit(group).evidence.about_parent(apart)
        return self.told.get(group)

    def only(self, groups: Iterable[str]) -> "StoreFits":
        groups = [group for group in groups if group in self.store.sales]
        return replace(
            self,
            store=self.store.only(groups),
            marked={group: self.marked[group] for group in groups if group in self.marked},
            fitted={group: self.fitted[group] for group in groups if group in self.fitted},
            told={group: self.told[group] for group in groups if group in self.told},
        )

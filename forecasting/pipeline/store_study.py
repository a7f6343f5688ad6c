"""What a store's series say on their own. Each part is worked out when first asked for, and kept."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from .cleaning.closures import Closures
from .cleaning.marks import Marks, mark_days
from .effects.design import Design
from .effects.pattern import Study, study
from .effects.pooling import Evidence
from .store import Store


@dataclass(frozen=True)
class StoreStudy:
    store: Store
    design: Design
    closures: Closures
    marked: dict[str, Marks] = field(default_factory=dict)
    studied: dict[str, Study] = field(default_factory=dict)

    def marks(self, group: str) -> Marks:
        if group not in self.marked:
            self.marked[group] = mark_days(self.store, group, self.closures)
        return self.marked[group]

    def study(self, group: str) -> Study:
        if group not in self.studied:
            self.studied[group] = study(self.store, group, self.marks(group).usable, self.design)
        return self.studied[group]

    def evidence(self, group: str) -> Evidence | None:
        """What a series has to tell its relatives. If its fit fails, that is reported with its own forecast."""
        try:
            return None if self.marks(group).status == "no_sales" else self.study(group).evidence
        except Exception:  # one series never stops the rest
            return None

    def only(self, groups: Iterable[str]) -> "StoreStudy":
        groups = [group for group in groups if group in self.store.sales]
        return replace(
            self,
            store=self.store.only(groups),
            marked={group: self.marked[group] for group in groups if group in self.marked},
            studied={group: self.studied[group] for group in groups if group in self.studied},
        )

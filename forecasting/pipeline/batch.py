"""The unit of work: some series of one store, with all that is needed to forecast them anywhere."""

from dataclasses import dataclass, replace

from ..effects.pooled import PooledEffects
from ..panel.store import Store
from ..settings import Method
from ..settings.toolbox import Intervention
from ..sources.chain import Note


@dataclass(frozen=True)
class Batch:
    store: Store  # it holds the reference groups' sales too
    methods: dict[str, Method]  # of the groups to forecast
    reference_groups: tuple[str, ...]  # the groups from which the store's own habits are learnt
    interventions: tuple[Intervention, ...]
    horizon: int
    pooled: PooledEffects
    holdout: int
    holdout_pooled: PooledEffects | None  # learnt without the days held out; None: no holdout
    forecasts_only: bool
    notes: tuple[Note, ...]

    @property
    def keys(self) -> list[tuple[str, str]]:
        return [(self.store.name, group) for group in self.methods]

    def only(self, groups: list[str]) -> "Batch":
        """The same numbers for fewer series."""
        needed = sorted({*groups, *self.reference_groups})
        return replace(
            self,
            store=self.store.only(needed),
            methods={group: self.methods[group] for group in groups},
            pooled=self.pooled.only(self.store.name, needed),
            holdout_pooled=self.holdout_pooled and self.holdout_pooled.only(self.store.name, needed),
            notes=(),
        )

    def split(self) -> list["Batch"]:
        return [self.only([group]) for group in self.methods]


def working_horizon(horizon: int, method: Method, default_horizon: int) -> int:
    """Models always look at least as far as the default, so that a shorter horizon changes no forecast."""
    return max(horizon, method.cover.periods or 1, default_horizon)

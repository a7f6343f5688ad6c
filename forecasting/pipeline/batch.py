"""The unit of work: some series of one store, with all that is needed to forecast them anywhere."""

from dataclasses import dataclass, replace

from ..settings import Method
from ..settings.toolbox import Intervention
from ..sources.chain import Note
from .lessons import Lessons
from .store import Store


@dataclass(frozen=True)
class Batch:
    store: Store  # it holds the witnesses' sales too
    methods: dict[str, Method]  # of the groups to forecast
    witnesses: tuple[str, ...]  # the groups from which the store's own habits are learnt
    interventions: tuple[Intervention, ...]
    horizon: int
    lessons: Lessons
    holdout: int
    holdout_lessons: Lessons | None  # learnt without the days held out; None: no holdout
    forecasts_only: bool
    notes: tuple[Note, ...]

    @property
    def keys(self) -> list[tuple[str, str]]:
        return [(self.store.name, group) for group in self.methods]

    def only(self, groups: list[str]) -> "Batch":
        """The same numbers for fewer series."""
        needed = sorted({*groups, *self.witnesses})
        return replace(
            self,
            store=self.store.only(needed),
            methods={group: self.methods[group] for group in groups},
            lessons=self.lessons.only(self.store.name, needed),
            holdout_lessons=self.holdout_lessons and self.holdout_lessons.only(self.store.name, needed),
            notes=(),
        )

    def split(self) -> list["Batch"]:
        return [self.only([group]) for group in self.methods]


def working_horizon(horizon: int, method: Method, default_horizon: int) -> int:
    """Models always look at least as far as the default, so that a shorter horizon changes no forecast."""
    return max(horizon, method.cover.periods or 1, default_horizon)

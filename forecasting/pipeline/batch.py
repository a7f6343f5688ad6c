"""The unit of work: some series of one store, with all that is needed to forecast them anywhere."""

from dataclasses import dataclass, replace

from ..articles.sales import ArticleSales
from ..effects.store_effects import StoreEffects
from ..groups.forecast import SeriesForecast, stand_in
from ..panel.store import Store
from ..settings import Method
from ..settings.toolbox import Intervention
from ..sources.chain import Note
from .articles import before
from .chain_model import ChainModel
from .supply import StoreSupply

_LEAST_BEFORE_HOLDOUT = {"day": 14, "week": 4, "month": 4}


@dataclass(frozen=True)
class Batch:
    store: Store  # it holds the reference groups' sales too
    methods: dict[str, Method]  # of the groups to forecast
    reference_groups: tuple[str, ...]  # those from which the store's own habits are learnt
    interventions: tuple[Intervention, ...]
    horizon: int
    model: ChainModel
    holdout: int
    holdout_model: ChainModel | None  # learnt without the days held out; None: no holdout
    forecasts_only: bool
    notes: tuple[Note, ...]
    articles: dict[str, ArticleSales]  # by group; empty unless they are switched on
    supply: StoreSupply | None = None  # None: no orders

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
            model=self.model.only(self.store.name, needed),
            holdout_model=self.holdout_model and self.holdout_model.only(self.store.name, needed),
            notes=(),
            articles={group: self.articles[group] for group in groups if group in self.articles},
            supply=self.supply and self.supply.only(groups),
        )

    def split(self) -> list["Batch"]:
        return [self.only([group]) for group in self.methods]

    def held_out(self) -> "Batch | None":
        """The batch as it stood before the holdout, set to forecast it. None if the store is too young for one."""
        least = _LEAST_BEFORE_HOLDOUT[self.store.calendar.frequency.unit]
        return self.before_holdout() if self.store.known - self.holdout >= least else None

    def before_holdout(self) -> "Batch | None":
        if self.holdout_model is None:
            return None
        store, articles = self.store.before(self.holdout), before(self.articles, self.holdout)
        model = self.holdout_model
        return replace(self, store=store, articles=articles, horizon=self.holdout, model=model, holdout_model=None)

    def effects(self) -> StoreEffects:
        return StoreEffects(self.store, self.model.effects, self.reference_groups)

    def stand_in(self, group: str, reason: str) -> SeriesForecast:
        return stand_in(self.effects(), group, self.steps(group), self.methods[group], reason)

    def steps(self, group: str) -> int:
        """How far the group's model looks ahead."""
        return working_horizon(self.horizon, self.methods[group], self.store.calendar.frequency.default_horizon)

    def interventions_of(self, group: str) -> list[Intervention]:
        return [entry for entry in self.interventions if entry.applies_to(self.store.name, group)]


def working_horizon(horizon: int, method: Method, default_horizon: int) -> int:
    """Models always look at least as far as the default, so that a shorter horizon changes no forecast."""
    return max(horizon, method.cover.periods or 1, default_horizon)


def failure(error: Exception) -> str:
    return f"The fit failed unexpectedly ({type(error).__name__}: {error})."

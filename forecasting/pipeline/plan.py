"""Planning a run: what the chain teaches, then its series in batches, a store at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from zlib import crc32

import numpy as np
import pandas as pd

from ..analysis.threads import one_thread
from ..articles.sales import ArticleSales
from ..calendars.calendar import Calendar, build_calendars
from ..description.describe import check_names
from ..effects.design import Design
from ..models.registry import forecaster
from ..ordering.demand import DemandForecast
from ..ordering.quantity import Margin
from ..panel.store import Store, build_store
from ..settings import Method, Settings
from ..settings.calendar import Region
from ..sources.chain import Chain, Note
from .articles import SampledStore, model_notes, read_articles, sample_articles
from .batch import Batch, working_horizon
from .chain_model import REFERENCE_GROUPS, STORES_A_GROUP, ChainModel, StoredModel, choose_sample, learn_chain
from .notes import learner_notes, store_notes, unknown_name_notes
from .orders import MARGIN_GROUPS, margin_from, margin_notes
from .process import forecast_demand
from .selection import select
from .start import late_start_notes, over_closed_days
from .supply import ChainSupply

_BATCH_SERIES = 50


@dataclass(frozen=True)
class Plan:
    chain: Chain
    settings: Settings
    catalogue: pd.DataFrame  # every series of the chain, the oldest first
    selected: pd.DataFrame
    calendars: dict[Region, Calendar]
    known: int  # how many of the calendars' dates lie in the past
    horizon: int
    forecasts_only: bool
    notes: tuple[Note, ...]
    supply: ChainSupply
    stored: StoredModel | None  # of the whole run, where only some stores were read
    _first_stores: dict[str, Store] = field(default_factory=dict)  # so that the sample's are read once
    _sampled: dict[str, SampledStore] = field(default_factory=dict)  # likewise, until their batches are made

    @property
    def series_count(self) -> int:
        return len(self.selected)

    def batches(self) -> Iterator[Batch]:
        for name, chosen in self.selected.groupby("store")["product_group"]:
            store, groups = self._store(str(name)), sorted(chosen)
            model, holdout_model = self._models_for(store)
            whole = self._batch(store, groups, model, self._articles(store))
            supply, supply_notes = (None, []) if self.forecasts_only else self.supply.of_store(store, whole.articles)
            whole = replace(whole, holdout_model=holdout_model, supply=supply)
            notes = store_notes(store, groups, model.effects, self.horizon)
            notes += model_notes(model.articles, whole.articles)
            notes += (*supply_notes, *margin_notes(model.margin), *learner_notes(model.learners))
            for part in np.array_split(np.array(groups, dtype=object), -(-len(groups) // _BATCH_SERIES)):
                yield replace(whole.only(list(part)), notes=notes)
                notes = ()

    def _batch(self, store: Store, groups: list[str], model: ChainModel, articles: dict[str, ArticleSales]) -> Batch:
        return Batch(
            store,
            {group: _method(self.settings.method_for(store.name, group)) for group in groups},
            self._reference_groups[store.name],
            self.settings.interventions,
            self.horizon,
            model,
            self._holdout,
            None,
            self.forecasts_only,
            notes=(),
            articles=articles,
        )

    def learn_margin(self, model: ChainModel, supply: ChainSupply) -> Margin:
        def demand_in(name: str) -> DemandForecast:
            store, sampled = self._store(name), self._sampled.get(name)
            articles = sampled.articles if sampled else read_articles(self.chain, store)
            groups = sorted(store.sales)[:MARGIN_GROUPS]
            return forecast_demand(self._batch(store, groups, model.for_store(store), articles).only(groups))

        return margin_from(map(demand_in, self._reference_groups), supply)

    @cached_property
    def design(self) -> Design:
        """As yet without drivers."""
        terms = next(iter(self.calendars.values())).terms
        return Design(terms, tuple(sorted({event.name for event in self.chain.events})), drivers=())

    @property
    def _holdout(self) -> int:
        periods = self.chain.frequency.default_horizon if self.settings.holdout is None else self.settings.holdout
        return 0 if self.forecasts_only else periods

    @cached_property
    def _reference_groups(self) -> dict[str, tuple[str, ...]]:
        """By store, the oldest store first."""
        by_store = self.catalogue.groupby("store", sort=False)["product_group"]
        return {str(name): tuple(groups[:REFERENCE_GROUPS]) for name, groups in by_store}

    def _models_for(self, store: Store) -> tuple[ChainModel, ChainModel | None]:
        today, earlier = self.models
        if earlier is not None and store.known > self._holdout:
            earlier = earlier.for_store(store.before(self._holdout))
        return today.for_store(store), earlier

    @cached_property
    def models(self) -> tuple[ChainModel, ChainModel | None]:
        """As of today, and as of the holdout's origin."""
        if self.stored:
            return self.stored.today, self.stored.before_holdout
        sample = [self._store(name).only(groups) for name, groups in choose_sample(self.catalogue).items()]
        earlier = [store.before(self._holdout) for store in sample if store.known > self._holdout]
        articles = sample_articles(map(self._sample_store, self._reference_groups)) if self.chain.articles else []
        with one_thread():
            today = learn_chain(sample, self.design, self.settings, articles, held_out=False)
            if self.supply.has_stock and not self.forecasts_only:
                today = replace(today, margin=self.learn_margin(today, self.supply))
            if not (self._holdout and earlier):
                return today, None
            articles = [one.before(self._holdout) for one in articles if one.store.known > self._holdout]
            return today, learn_chain(earlier, self.design, self.settings, articles, held_out=True)

    def _sample_store(self, name: str) -> SampledStore:
        store = self._store(name)
        self._sampled[name] = SampledStore(store, self._reference_groups[name], read_articles(self.chain, store))
        return self._sampled[name]

    def _articles(self, store: Store) -> dict[str, ArticleSales]:
        sampled = self._sampled.pop(store.name, None)
        return sampled.articles if sampled else read_articles(self.chain, store)

    def _store(self, name: str) -> Store:
        if name in self._sampled:
            return self._sampled[name].store
        if name in self._first_stores:
            return self._first_stores[name]
        chain = self.chain
        sales, drivers = chain.tables.sales([name], chain.as_of), chain.tables.drivers([name])
        calendar = self.calendars[_region(self.settings, name)]
        store = build_store(name, sales, drivers, calendar, self.known, chain.events, chain.closed)
        if len(self._first_stores) <= STORES_A_GROUP[1]:
            self._first_stores[name] = store
        return store


def plan_run(
    chain: Chain,
    settings: Settings,
    stores: Sequence[str] = (),
    groups: Sequence[str] = (),
    forecasts_only: bool = False,
    stored: StoredModel | None = None,
) -> Plan:
    methods = [settings, *(override.laid_over(settings) for override in settings.overrides)]
    for method in methods:
        forecaster(method.model)
        check_names(method)
    frequency = chain.frequency
    catalogue = _oldest_first(chain.tables.series(chain.as_of))
    selected = select(catalogue, stores, groups, chain.as_of)
    horizon = settings.horizon or frequency.default_horizon
    supply = ChainSupply(chain, settings)
    ahead = max(working_horizon(horizon, method, frequency.default_horizon) for method in methods)
    ahead = max(ahead, supply.periods_reached())
    first = catalogue["first_date"].to_numpy().astype("datetime64[D]")[:1]
    known = max(1 - int(frequency.periods_after(chain.as_of, first)[0]), stored.known if stored else 0)
    dates = frequency.shift(chain.as_of, np.arange(1 - known, ahead + 2))
    regions = dict.fromkeys(_region(settings, name) for name in (None, *settings.calendar.stores))
    calendars = build_calendars(regions, frequency, dates)
    notes = chain.notes + (stored.notes if stored else unknown_name_notes(settings, chain, catalogue))
    notes += (*supply.notes(), *late_start_notes(chain, supply.has_stock))
    plan = Plan(chain, settings, catalogue, selected, calendars, known, horizon, forecasts_only, notes, supply, stored)
    moved = chain if forecasts_only or stored else over_closed_days(chain, plan._store)
    return plan if moved is chain else plan_run(moved, settings, stores, groups)


def _region(settings: Settings, store: str | None) -> Region:
    chain = settings.calendar
    own = chain.stores.get(store) if store is not None else None
    if own is None:
        return Region(country=chain.country, subdivision=chain.subdivision)
    return Region(country=own.country or chain.country, subdivision=own.subdivision)


def _method(method: Method) -> Method:
    """The method alone: the whole settings hold secrets, which must not travel to workers."""
    return Method.model_construct(**{name: getattr(method, name) for name in Method.model_fields})


def _oldest_first(catalogue: pd.DataFrame) -> pd.DataFrame:
    """A hash breaks ties, since names in sequence are often alike in kind."""
    keys = {f"{key}_hash": [crc32(name.encode()) for name in catalogue[key]] for key in ("store", "product_group")}
    order = ["first_date", *keys, "store", "product_group"]
    return catalogue.assign(**keys).sort_values(order, ignore_index=True)[["store", "product_group", "first_date"]]

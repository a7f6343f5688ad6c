"""Which learners a chain gets, and with what weight."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from ...boosting import BoostingError
from ...effects.pooled import PooledEffects
from ...effects.store_effects import StoreEffects
from ...level.timescales import timescales_of
from ...panel.store import Store
from ...settings import Method
from .boosted import Boosted, learn_boosted, may_rule
from .chronos import load
from .joining import Learner, Learners
from .pretrained import Pretrained
from .trials import Trial, earned_weight, periods_tried, set_up
from .view import View, leading_offer

_TAUGHT, _TRIED = 32, 12  # series of the sample, at most; more cost time and change little
_LEAST_RULED = 0.2  # of the sample: for fewer series the trees do not pay for their time
_LEAST_TAUGHT = 1000  # periods of all those series together, for trees of any use
_LEAST_WEIGHT = 0.05  # below it a learner is left out, which saves its time
_OTHER_MODELS = ("no_sales", "delisted", "store_closed", "slow_seller")

Views = dict[tuple[str, str], View]


def learn_learners(sample: Sequence[Store], pooled: PooledEffects, method: Method, pretrained: str | None) -> Learners:
    """Where offers rule no series and no model is named, this takes next to no time."""
    stores, failures = [StoreEffects(store, pooled, list(store.sales)) for store in sample], []
    ruled = _ruled(stores) if pooled.design.drivers else {}
    if pretrained:
        try:
            load(pretrained)
        except Exception as error:
            pretrained, failures = None, [str(error)]
    tried = dict(islice(ruled.items(), _TRIED))
    if pretrained:
        others = _views([(effects, group) for effects in stores for group in effects.store.sales])
        tried = dict(islice(others, _TRIED)) | tried
    periods = max(map(periods_tried, tried.values()), default=0)
    trials = list(set_up(tried, periods, replace(pooled.design, drivers=()), method)) if periods else []

    members: list[Learner] = []
    if ruled:
        try:
            trials = _add_boosted(members, list(ruled.values()), trials, periods)
        except BoostingError as error:
            failures.append(f"The boosted member could not be trained: {error}.")
    if pretrained:
        try:
            members.append(Pretrained(pretrained, earned_weight(Pretrained(pretrained), trials[:_TRIED])[0]))
        except Exception as error:  # whatever PyTorch raises
            failures.append(f"The pretrained model {pretrained} could not forecast: {error}.")
    return Learners(tuple(member for member in members if member.weight >= _LEAST_WEIGHT), tuple(failures))


def _add_boosted(members: list[Learner], ruled: list[View], trials: list[Trial], periods: int) -> list[Trial]:
    """Without a trial it has earned nothing."""
    own = [trial for trial in trials if Boosted.suits(trial.view)]
    if not own:
        return trials
    weight, mixed = earned_weight(learn_boosted([trial.view for trial in own], periods), own)
    if weight >= _LEAST_WEIGHT:
        members.append(replace(learn_boosted(ruled), weight=weight))
    by_view = {id(trial.view): trial for trial in mixed}
    return [by_view.get(id(trial.view), trial) for trial in trials]


def _ruled(stores: Sequence[StoreEffects]) -> Views:
    """The series that offers rule, if they are enough."""
    series = [(effects, group) for effects in stores for group in effects.store.sales]
    least = _LEAST_RULED * len(series)
    likely = [(effects, group) for effects, group in series if _may_be_ruled(effects, group)]
    if len(likely) < least:
        return {}
    ruled = dict(islice(((key, view) for key, view in _views(likely) if Boosted.suits(view)), _TAUGHT))
    periods = sum(np.count_nonzero(view.observed) for view in ruled.values())
    return ruled if len(ruled) >= min(least, _TAUGHT) and periods >= _LEAST_TAUGHT else {}


def _may_be_ruled(effects: StoreEffects, group: str) -> bool:
    store = effects.store
    sales, period = np.maximum(store.sales[group], 0), store.calendar.frequency.season
    return may_rule(leading_offer(sales, store.turnover > 0, effects.drivers(group), timescales_of(period)), period)


def _views(series: Sequence[tuple[StoreEffects, str]]) -> Iterator[tuple[tuple[str, str], View]]:
    """Of those that the default model forecasts. A fit that fails is reported with the series' own forecast."""
    for effects, group in series:
        with suppress(Exception):
            store, marks = effects.store, effects.marks(group)
            if marks.status not in _OTHER_MODELS and not marks.seasonal_gap:
                sales = np.maximum(store.sales[group], 0)
                yield (
                    (store.name, group),
                    View(store, sales, marks.usable, effects.drivers(group), effects.pattern(group)),
                )

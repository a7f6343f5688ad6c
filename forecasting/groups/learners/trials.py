"""How a learner earns its weight: it competes with the default on the last months of the chain's sample.

The default's usual past errors would flatter it, since its pattern was fitted to those very days. So for the trials
the pattern and the trees are both learnt again, without them.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...effects.design import Design
from ...effects.pooled import learn
from ...effects.store_effects import StoreEffects
from ...level.adjusted import adjust
from ...level.average import average_paths
from ...settings import Method
from ...task import Task
from .joining import Learner
from .view import View

_ROUND_STEPS = 4  # origin steps that one trial looks ahead
_MOST_ROUNDS, _MOST_SHARE = 6, 1 / 3  # of the history; more would leave the pattern staler than it ever is in use
_LEAST_STEPS = 8  # origin steps of sales that a series needs before its first trial
_PRIOR_DOUBT = 0.25  # the deviation of a learner's right weight about the one it starts with
_ERRORS_WORTH = 0.25  # periods and series err together, so each error counts for less than a whole one


@dataclass(frozen=True)
class Trial:
    """One series' rounds, which follow each other without overlap."""

    view: View  # with the pattern of before the first round
    origins: Ints
    sold: Floats  # rounds by steps; NaN where not observed
    forecast: Floats  # likewise


def periods_tried(view: View) -> int:
    length = _ROUND_STEPS * view.timescales.origin_step
    return length * min(int(_MOST_SHARE * np.count_nonzero(view.observed) / length), _MOST_ROUNDS)


def set_up(views: dict[tuple[str, str], View], periods: int, design: Design, method: Method) -> Iterator[Trial]:
    """`views` are by store and group."""
    old: dict[str, dict[str, View]] = {}
    for (name, group), view in views.items():
        if (
            np.count_nonzero(view.sales[:-periods] * view.observed[:-periods])
            >= _LEAST_STEPS * view.timescales.origin_step
        ):
            old.setdefault(name, {})[group] = view
    if not old:
        return
    stores = [next(iter(groups.values())).store.only(list(groups)).before(periods) for groups in old.values()]
    pooled = learn(stores, design)
    for store, groups in zip(stores, old.values(), strict=True):
        effects = StoreEffects(store, pooled, list(groups))
        for group, view in groups.items():
            with suppress(Exception):  # one series never stops the rest
                yield _trial(replace(view, pattern=effects.pattern(group)), periods, method)


def _trial(view: View, periods: int, method: Method) -> Trial:
    known, steps = len(view.sales), _ROUND_STEPS * view.timescales.origin_step
    period, pattern = view.store.calendar.frequency.season, view.pattern.product[: known + steps]
    series = adjust(Task(view.sales, steps, period, method, view.observed, pattern))
    rows = slice(_ROUND_STEPS, _ROUND_STEPS * (periods // steps) + 1, _ROUND_STEPS)
    forecast = average_paths(series, method)[0][rows] * series.pattern[series.targets[rows]]
    origins = series.origins[rows] + known - len(series.sales)
    return Trial(view, origins, series.outcomes[rows] * series.scale, forecast * series.scale)


def earned_weight(learner: Learner, trials: Sequence[Trial]) -> tuple[float, list[Trial]]:
    """The weight of least squared error, drawn towards the learner's own; and the trials with it mixed in so."""
    gaps, score, precision = [], learner.weight / _PRIOR_DOUBT**2, 1 / _PRIOR_DOUBT**2
    for number, trial in enumerate(trials):
        rounds = np.roll(np.arange(len(trial.origins)), -number)[: max(learner.most_trials // len(trials), 1)]
        gap = np.zeros(trial.forecast.shape)
        opinions = learner.opinions(trial.view, trial.origins[rounds], trial.sold.shape[1])
        gap[rounds] = np.array([opinion.mean for opinion in opinions]) - trial.forecast[rounds]
        gaps.append(gap)
        known = np.isfinite(trial.sold + gap)
        miss, gap = np.where(known, trial.sold - trial.forecast, 0), np.where(known, gap, 0)
        # Each round in units of its own errors, so that neither a large series nor a wild month decides.
        variance = (miss**2 + (miss - gap) ** 2).sum(axis=1) / (2 * np.maximum(known.sum(axis=1), 1))
        say = np.divide(_ERRORS_WORTH, variance, out=np.zeros(len(variance)), where=variance > 0)
        score, precision = score + say @ np.vecdot(gap, miss), precision + say @ np.vecdot(gap, gap)
    weight = round(float(np.clip(score / precision, 0, 1)), 2)
    return weight, [replace(one, forecast=one.forecast + weight * gap) for one, gap in zip(trials, gaps, strict=True)]

"""One series from raw sales to its forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Mask
from ..cleaning.marks import Marks
from ..cleaning.rough_week import rough_week
from ..effects.pattern import Pattern, SeriesFit, finish, fit_series
from ..effects.pooled import PooledEffects
from ..effects.pooling import Belief
from ..frequency import weekdays
from ..models import recent_mean
from ..panel.series import Series
from ..panel.store import Store
from ..settings import Method
from ..settings.toolbox import Intervention
from ..tables.rows import Blocks
from ..task import Prediction, Task
from .choice import Choice, choose, without_a_fit


@dataclass(frozen=True)
class SeriesForecast:
    series: Series
    marks: Marks
    pattern: Pattern | None  # None where nothing was fitted
    task: Task
    choice: Choice
    interventions: Blocks


class StoreForecaster:
    """Forecasts a store's series, working out only once what they share."""

    def __init__(self, store: Store, pooled: PooledEffects, reference_groups: Sequence[str]) -> None:
        self.store, self._pooled, self._reference_groups = store, pooled, reference_groups
        self._own = pooled.fits_of(store)

    def forecast(
        self, group: str, horizon: int, method: Method, interventions: Sequence[Intervention]
    ) -> SeriesForecast:
        series, marks, task = self._begin(group, horizon, method)
        if choice := without_a_fit(task, marks):
            return SeriesForecast(
                series, marks, None, task, _settled(choice, marks), _unmeasured(interventions, choice)
            )
        task = replace(task, drivers=self._drivers(group))
        if interventions:
            return self._with_interventions(series, marks, task, interventions)
        pattern = self._pattern(group, self._own.fit(group))
        task = _with_pattern(task, pattern, marks)
        return SeriesForecast(series, marks, pattern, task, _settled(choose(task, marks, series.frequency), marks), {})

    def stand_in(self, group: str, horizon: int, method: Method, reason: str) -> SeriesForecast:
        """The recent mean by weekday, for a series whose own forecast failed. It fits nothing, so it cannot hang."""
        series, marks, task = self._begin(group, horizon, method)
        choice = without_a_fit(task, marks)
        if choice is None:
            weekday = weekdays(self.store.calendar.dates)
            week = rough_week(np.maximum(series.values, 0), marks.usable, weekday[: self.store.known])
            task = replace(task, pattern=week[weekday][: self.store.known + horizon] ** (task.period == 7))
            choice = Choice("recent_mean", recent_mean.forecast(task), reason)
        return SeriesForecast(series, marks, None, task, _settled(replace(choice, fallback_reason=reason), marks), {})

    def _begin(self, group: str, horizon: int, method: Method) -> tuple[Series, Marks, Task]:
        store, marks = self.store, self._own.marks(group)
        frequency, dates = store.calendar.frequency, store.calendar.dates[: store.known]
        series = Series(store.name, group, frequency, dates, store.sales[group], marks.usable)
        return series, marks, Task(series.values, horizon, frequency.season, method, marks.usable)

    @cached_property
    def _store_effect(self) -> Belief:
        evidence = {group: self._own.evidence(group) for group in self._reference_groups}
        return self._pooled.store_effect({group: told for group, told in evidence.items() if told})

    def _pattern(self, group: str, own: SeriesFit) -> Pattern:
        shared, own_variance = self._pooled.prior(group)
        prior = Belief(shared.mean + self._store_effect.mean, shared.variance + self._store_effect.variance)
        return finish(own, prior, own_variance, self._pooled.design, self.store.calendar)

    def _drivers(self, group: str) -> dict[str, Floats]:
        given, drivers = self.store.drivers[group], self._pooled.design.drivers
        return {one.name: one.scaled(given[one.name], self.store.known) for one in drivers if one.name in given}

    def _with_interventions(
        self, series: Series, marks: Marks, task: Task, interventions: Sequence[Intervention]
    ) -> SeriesForecast:
        """Whatever the model, it forecasts sales as they would have been without them."""
        from .interventions import carried, measure_interventions  # heavy, and seldom needed

        store, group, known = self.store, series.group, self.store.known
        pattern = self._pattern(group, self._own.fit(group))
        for _ in range(4):  # the first pattern may have taken a part of an effect for a season
            adjusted = replace(series, values=series.values / pattern.product[:known])
            measured = measure_interventions(adjusted, store.calendar.dates[known:], interventions)
            without = series.values / measured.factor[:known]
            own = fit_series(replace(store, sales={group: without}), group, marks.usable, self._pooled.design)
            pattern = self._pattern(group, own)
        task = _with_pattern(replace(task, values=without), pattern, marks)
        choice = choose(task, marks, series.frequency)
        choice = replace(choice, prediction=carried(choice.prediction, measured))
        pattern = replace(pattern, factors=pattern.factors | {"intervention": measured.factor})
        return SeriesForecast(series, marks, pattern, task, _settled(choice, marks), measured.blocks)


def _unmeasured(interventions: Sequence[Intervention], choice: Choice) -> Blocks:
    if not interventions:
        return {}
    from .interventions import unmeasured

    return unmeasured(interventions, f"There is no effect to measure. {choice.fallback_reason}")


def _with_pattern(task: Task, pattern: Pattern, marks: Marks) -> Task:
    known, product = len(task.values), pattern.product
    if marks.seasonal_gap:
        product = product / pattern.factors["season"]  # its own years tell the season better than waves can
    return replace(
        task,
        values=np.where(marks.usable, task.values, pattern.level * pattern.product[:known]),
        pattern=product[: known + task.horizon],
        doubt=pattern.doubt[: task.horizon],
    )


def _settled(choice: Choice, marks: Marks) -> Choice:
    """Nothing below zero, bounds in order, and nothing at all on closed days."""
    raw: Prediction = choice.prediction
    selling: Mask = ~marks.no_sales_ahead[: len(raw.mean)]
    bounds: Floats = np.sort(np.maximum(raw.bounds, 0), axis=0) * selling
    prediction = replace(
        raw,
        mean=np.maximum(raw.mean, 0) * selling,
        bounds=bounds,
        covariance=raw.covariance * np.outer(selling, selling),
        past_errors=None if raw.past_errors is None else np.where(selling, raw.past_errors, np.nan),
    )
    return replace(choice, prediction=prediction)

"""One series from raw sales to its forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..cleaning.marks import Marks
from ..cleaning.rough_week import rough_week
from ..effects.pattern import Pattern
from ..effects.store_effects import StoreEffects
from ..frequency import weekdays
from ..models import recent_mean
from ..panel.series import Series
from ..settings import Method
from ..settings.toolbox import Intervention
from ..task import Task
from .choice import Choice, choose, without_a_fit
from .interventions import Outcomes, carried, separate_interventions
from .learners.joining import Learners, join
from .learners.view import View


@dataclass(frozen=True)
class SeriesForecast:
    series: Series
    marks: Marks
    pattern: Pattern | None  # None where nothing was fitted
    task: Task
    choice: Choice
    interventions: Outcomes = ()


def forecast_series(
    effects: StoreEffects,
    group: str,
    horizon: int,
    method: Method,
    interventions: Sequence[Intervention],
    learners: Learners,
) -> SeriesForecast:
    """Clean the sales, find their pattern, and let the chosen model forecast the rest, with its bounds."""
    series, marks, task = _cleaned(effects, group, horizon, method)
    if choice := without_a_fit(task, marks):
        unmeasured = ((one, f"There is no effect to measure. {choice.fallback_reason}") for one in interventions)
        return SeriesForecast(series, marks, None, task, _settled(choice, marks), tuple(unmeasured))
    pattern, measured = separate_interventions(series, effects, interventions)
    task = _with_pattern(replace(task, values=measured.without, drivers=effects.drivers(group)), pattern, marks)
    choice = choose(task, marks, series.frequency)
    if learners.members and choice.model == "retail":
        view = View(effects.store, np.maximum(task.values, 0), marks.usable, task.drivers, pattern)
        choice, pattern = join(choice, view, learners)
    choice, pattern = carried(choice, pattern, measured)
    return SeriesForecast(series, marks, pattern, task, _settled(choice, marks), measured.outcomes)


def stand_in(effects: StoreEffects, group: str, horizon: int, method: Method, reason: str) -> SeriesForecast:
    """The recent mean by weekday, for a series whose own forecast failed. It fits nothing, so it cannot hang."""
    series, marks, task = _cleaned(effects, group, horizon, method)
    choice = without_a_fit(task, marks)
    if choice is None:
        weekday, known = weekdays(effects.store.calendar.dates), len(series.values)
        week = rough_week(np.maximum(series.values, 0), marks.usable, weekday[:known])
        task = replace(task, pattern=week[weekday][: known + task.horizon] ** (task.period == 7))
        choice = Choice("recent_mean", recent_mean.forecast(task), reason)
    return SeriesForecast(series, marks, None, task, _settled(replace(choice, fallback_reason=reason), marks))


def _cleaned(effects: StoreEffects, group: str, horizon: int, method: Method) -> tuple[Series, Marks, Task]:
    store, marks = effects.store, effects.marks(group)
    frequency, dates = store.calendar.frequency, store.calendar.dates[: store.known]
    series = Series(store.name, group, frequency, dates, store.sales[group], marks.usable)
    return series, marks, Task(series.values, horizon, frequency.season, method, marks.usable)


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
    raw = choice.prediction
    selling = ~marks.no_sales_ahead[: len(raw.mean)]
    prediction = replace(
        raw,
        mean=np.maximum(raw.mean, 0) * selling,
        bounds=np.sort(np.maximum(raw.bounds, 0), axis=0) * selling,
        covariance=raw.covariance * np.outer(selling, selling),
        past_errors=None if raw.past_errors is None else np.where(selling, raw.past_errors, np.nan),
    )
    return replace(choice, prediction=prediction)

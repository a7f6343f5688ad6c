"""One series that an analyst asks about, with every model's forecast of its last periods."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..analysis.checks import attempt
from ..analysis.diagnostics.autocorrelation import correlogram
from ..arrays import Floats, Mask
from ..description import describe
from ..errors import CannotFitError, InputError
from ..groups.forecast import forecast_series
from ..groups.rows import intervention_rows
from ..models import Prediction, Task, forecaster
from ..models.registry import FORECASTERS
from ..names import check_names, titled
from ..pipeline.batch import Batch
from ..pipeline.plan import plan_run
from ..settings import Method, Settings
from ..sources.chain import Chain
from ..tables.rows import Block

_NEED_DATES = ("retail", "recent_mean", "smoothed", "tsb", "last_year")  # their season comes from the calendar
_LEAST_BEFORE = 5
_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Holdout:
    periods: int
    scored: Mask  # those whose sales are known
    forecasts: dict[str, Prediction | str]  # by model; a reason where it has none


@dataclass(frozen=True)
class AnalyzedSeries:
    name: str
    times: np.ndarray  # dates, or 1, 2, …; they run on over the horizon
    unit: str  # day, week, month or point
    values: Floats
    usable: Mask
    period: int
    method: Method
    holdout: Holdout | str
    interventions: tuple[Block, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def horizon(self) -> int:
        return len(self.times) - len(self.values)


def series_of_chain(chain: Chain, settings: Settings, store: str | None, group: str | None) -> AnalyzedSeries:
    """The series is cleaned, and held out, just as in a run."""
    catalogue = chain.tables.series(chain.as_of)
    store = _only("store", store, catalogue["store"])
    group = _only("group", group, catalogue["product_group"][catalogue["store"] == store])
    plan = plan_run(chain, settings, [store], [group])
    batch = next(plan.batches())
    method, known = batch.methods[group], batch.store.known
    today = forecast_series(
        batch.effects(), group, batch.horizon, method, batch.interventions_of(group), batch.model.learners
    )
    if not today.series.usable.any():
        raise InputError(f'Store "{store}" has no sales of "{group}" to analyze.')
    first = int(np.argmax(today.series.usable))
    return AnalyzedSeries(
        f"{titled('Store', store)} · {titled('Group', group)}",
        batch.store.calendar.dates[first : known + batch.horizon],
        chain.frequency.unit,
        today.series.values[first:],
        today.series.usable[first:],
        chain.frequency.season,
        method,
        attempt(_hold_out_of_batch, batch, group, known - first, today.marks.mark != "missing"),
        tuple(intervention_rows(today)),
        tuple(dict.fromkeys(note.message for note in (*plan.notes, *batch.notes) if note.store in (None, store))),
    )


def series_of_values(name: str, values: Floats, period: int | None, settings: Settings) -> AnalyzedSeries:
    """Numbers with no dates. Without a `period`, the correlogram's cycle stands in."""
    describe.check_names(settings)
    notes = ["Interventions are dated, so they do not apply to this file."] if settings.interventions else []
    if period is None:
        found = attempt(correlogram, values, min(len(values) // 2, 56))
        period = 1 if isinstance(found, str) else found.cycle or 1
        seen = f"a cycle of {period}, which is taken as the season" if period > 1 else "no cycle"
        notes.append(f"The correlogram shows {seen}. --period N sets the season; 1 is none.")
    usual = max(min(max(period, 12), len(values) // 4), 1)
    periods, known = usual if settings.holdout is None else settings.holdout, np.ones(len(values), dtype=bool)

    def predict(model: str) -> Prediction:
        return forecaster(model)(Task(values[:-periods], periods, period, settings))

    models = [model for model in FORECASTERS if model not in _NEED_DATES]
    holdout = attempt(_hold_out, predict, models, periods, known)
    times = np.arange(1, len(values) + (settings.horizon or usual) + 1)
    return AnalyzedSeries(name, times, "point", values, known, period, settings, holdout, notes=tuple(notes))


def _only(noun: str, wanted: str | None, column: pd.Series) -> str:
    names = sorted(set(column))
    if wanted is not None:
        check_names(noun, [wanted], names)
        return wanted
    if len(names) != 1:
        some = ", ".join(f'"{name}"' for name in names[:_NAMES_SHOWN]) + ", …" * (len(names) > _NAMES_SHOWN)
        raise InputError(f"analyze takes one series. Choose a {noun} with --{noun}, among {len(names):,}: {some}.")
    return names[0]


def _hold_out_of_batch(batch: Batch, group: str, length: int, known: Mask) -> Holdout:
    earlier = batch.before_holdout()

    def predict(model: str) -> Prediction:
        if earlier is None:
            raise CannotFitError("The chain has no sales before the holdout.")
        method, interventions = batch.methods[group].model_copy(update={"model": model}), batch.interventions_of(group)
        choice = forecast_series(
            earlier.effects(), group, earlier.steps(group), method, interventions, earlier.model.learners
        ).choice
        # A stand-in is part of the default model. Under any other name its figures would mislead.
        if model not in (choice.model, "retail"):
            raise CannotFitError((choice.fallback_reason or "").removeprefix(f"{model}: "))
        return choice.prediction

    return _hold_out(predict, FORECASTERS, batch.holdout, known[-length:])


def _hold_out(predict: Callable[[str], Prediction], models: Iterable[str], periods: int, known: Mask) -> Holdout:
    if not periods:
        raise CannotFitError("The holdout is turned off.")
    if len(known) < periods + _LEAST_BEFORE or not known[-periods:].any():
        raise CannotFitError(
            f"A holdout of {periods} needs at least {periods + _LEAST_BEFORE} points, some of them in it, "
            f"and has {known.sum()}. --holdout N sets its length."
        )
    return Holdout(periods, known[-periods:], {model: attempt(predict, model) for model in models})

"""Which model forecasts a series, and what stands in when that one cannot."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..cleaning.marks import Marks
from ..errors import CannotFitError
from ..frequency import Frequency
from ..models.registry import forecaster
from ..task import Prediction, Task

_LEAST_PERIODS = {"day": 21, "week": 8, "month": 6}
_NOTHING_TO_SELL = {
    "no_sales": "The series has no sales.",
    "delisted": "The group has not sold for over four weeks and is taken to be delisted.",
    "store_closed": "The store has sold nothing for over four weeks and is taken to be closed.",
}
_RUNAWAY = 100  # times the greatest sale so far


@dataclass(frozen=True)
class Choice:
    model: str
    prediction: Prediction
    fallback_reason: str | None


def without_a_fit(task: Task, marks: Marks) -> Choice | None:
    """The forecast of a series that leaves nothing to estimate."""
    values = task.values[marks.usable]
    if marks.status in _NOTHING_TO_SELL:
        return Choice("zero", _flat(0.0, task.horizon), _NOTHING_TO_SELL[marks.status])
    if len(values) >= 5 and np.ptp(values) <= 1e-9 * values[0] and not marks.seasonal_gap:
        return Choice("constant", _flat(values[0], task.horizon), "Sales have always been the same.")
    return None


def choose(task: Task, marks: Marks, frequency: Frequency) -> Choice:
    """The first of the candidates that gives a sound forecast. The last of them always does."""
    reasons = []
    for model, reason in _candidates(task, marks, frequency):
        reasons += [reason] if reason else []
        try:
            prediction = _sound(forecaster(model)(_for_model(task, marks, model)), task)
        except CannotFitError as error:
            reasons.append(f"{model}: {error}")
        else:
            return Choice(model, prediction, " ".join(reasons) or None)
    raise CannotFitError(" ".join(reasons))


def _candidates(task: Task, marks: Marks, frequency: Frequency) -> Iterator[tuple[str, str | None]]:
    chosen, least = task.method.model, _LEAST_PERIODS[frequency.unit]
    if chosen != "retail":
        yield chosen, None
    if marks.seasonal_gap:
        yield "last_year", "The group sells for a part of the year only."
    if marks.status == "slow_seller":
        yield "tsb", f"The group sells on fewer than half of its {frequency.unit}s."
    elif marks.usable.sum() < least:
        yield "recent_mean", f"There are fewer than {least} {frequency.unit}s of sales."
    elif chosen == "retail":
        yield chosen, None
    yield "recent_mean", None


def _for_model(task: Task, marks: Marks, model: str) -> Task:
    if model != "last_year":
        return task
    out_of_season = (marks.mark == "off_season") | (marks.mark == "not_on_sale") & (np.cumsum(marks.usable) == 0)
    return replace(task, values=np.where(out_of_season, 0, task.values), observed=marks.usable | out_of_season)


def _sound(prediction: Prediction, task: Task) -> Prediction:
    if not all(np.isfinite(part).all() for part in (prediction.mean, prediction.bounds, prediction.covariance)):
        raise CannotFitError("The fit gave no finite forecast.")
    if prediction.mean.max() > _RUNAWAY * np.abs(task.values).max():
        raise CannotFitError("The forecast ran away.")
    return prediction


def _flat(value: float, horizon: int) -> Prediction:
    return Prediction(np.full(horizon, value), np.full((4, horizon), value), np.zeros((horizon, horizon)))

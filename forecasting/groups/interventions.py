"""Taking the user's interventions out of a series before any model sees it, and putting them back after."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..effects.pattern import Pattern
from ..effects.store_effects import StoreEffects
from ..panel.series import Series
from ..settings.toolbox import Intervention
from ..task import NORMAL_SCORES
from .choice import Choice

if TYPE_CHECKING:
    from ..analysis.interventions.fit import Effect

Outcomes = tuple[tuple[Intervention, "Effect | str"], ...]
"""Each intervention with its effect, or the reason why it has none."""

_ROUNDS = 4  # the first pattern may have taken a part of an effect for a season


@dataclass(frozen=True)
class Measured:
    without: Floats  # the sales as they would have been without the interventions
    factor: Floats  # what those multiply sales by, over the past and the dates ahead
    doubts: Floats  # dates ahead by interventions: what one standard error of each does to the log of the forecast
    outcomes: Outcomes


def separate_interventions(
    series: Series, effects: StoreEffects, interventions: Sequence[Intervention]
) -> tuple[Pattern, Measured]:
    """The series' pattern and its interventions, each measured on sales without the other."""
    pattern, known = effects.pattern(series.group), len(series.values)
    if not interventions:
        return pattern, Measured(series.values, np.empty(0), np.empty(0), ())
    from .impacts import measure_interventions  # heavy, and seldom needed

    for _ in range(_ROUNDS):
        adjusted = replace(series, values=series.values / pattern.product[:known])
        factor, doubts, found = measure_interventions(adjusted, effects.store.calendar.dates[known:], interventions)
        without = series.values / factor[:known]
        pattern = effects.pattern_of(series.group, without)
    return pattern, Measured(without, factor, doubts, tuple(zip(interventions, found, strict=True)))


def carried(choice: Choice, pattern: Pattern, measured: Measured) -> tuple[Choice, Pattern]:
    """A forecast of sales without the interventions, and its pattern, with them put back."""
    if not measured.outcomes:
        return choice, pattern
    prediction = choice.prediction
    horizon, known = len(prediction.mean), len(measured.without)
    factor = measured.factor[known : known + horizon]
    mean, bounds = prediction.mean * factor, prediction.bounds * factor
    errors = np.minimum(measured.doubts[:horizon], 1) * mean[:, None]
    widths = np.hypot(bounds - mean, np.outer(NORMAL_SCORES, np.linalg.norm(errors, axis=1)))
    prediction = replace(
        prediction,
        mean=mean,
        bounds=mean + np.sign(bounds - mean) * widths,
        covariance=prediction.covariance * np.outer(factor, factor) + errors @ errors.T,
        past_errors=None if prediction.past_errors is None else prediction.past_errors * factor,
    )
    factors = dict(pattern.factors)
    factors["intervention"] = measured.factor
    return replace(choice, prediction=prediction), replace(pattern, factors=factors)

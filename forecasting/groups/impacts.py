"""Measuring what each of the user's dated events did to a series, and what it will go on doing."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from ..analysis.checks import attempt
from ..analysis.interventions.fit import Effect, check_measurable, fit_interventions
from ..analysis.interventions.impacts import Impact
from ..arrays import Dates, Floats, Mask
from ..panel.series import Series
from ..settings.analysis import ArimaSettings
from ..settings.toolbox import Intervention

# A level that wanders. Tests for differencing often miss that, and any date would then seem to mark a step.
_NOISE = ArimaSettings(order=(0, 1, 1))
_ROUNDS = 12
_SETTLED = 0.002
_LARGEST = np.log(1000)
_RECENT = {"day": 28, "week": 6, "month": 4}  # periods from which a model learns the level


def measure_interventions(
    series: Series, ahead: Dates, interventions: Sequence[Intervention]
) -> tuple[Floats, Floats, list[Effect | str]]:
    """Their factor, its doubts, and each one's effect or the reason why it has none.

    `series` holds sales with their pattern divided out.
    """
    known, dates = len(series.dates), np.concatenate([series.dates, ahead])
    impacts = [_impact(entry, series, dates) for entry in interventions]
    usable = series.usable.copy()
    for impact in impacts:
        if impact.passes:  # a day that the user has explained is no typing mistake
            usable |= (impact.shape(known, 0.5) > 0.1) & (series.values > 0)

    outcomes: dict[int, Effect | str] = {}
    kept: list[int] = []
    for number, impact in enumerate(impacts):
        others = [impacts[other] for other in kept]
        if impact.start >= known:
            outcomes[number] = "It lies ahead, so its effect is not known yet and the forecast leaves it out."
        elif reason := attempt(check_measurable, impact, others, np.flatnonzero(usable)):
            outcomes[number] = reason
        else:
            kept.append(number)
    found = attempt(_on_log_scale, series, usable, [impacts[number] for number in kept]) if kept else []
    outcomes |= dict.fromkeys(kept, found) if isinstance(found, str) else dict(zip(kept, found, strict=True))

    effects = [outcome for outcome in outcomes.values() if isinstance(outcome, Effect)]
    doubts = np.zeros((len(ahead), len(effects)))
    for column, effect in enumerate(effects):
        # Once an effect has stood for a while, the level makes up for any error in it.
        shape = effect.impact.shape(len(dates), effect.rate or 0.0)
        lately = shape[:known][usable][-_RECENT[series.frequency.unit] :].mean()
        doubts[:, column] = effect.standard_error * (shape[known:] - lately)
    return np.exp(_total(effects, len(dates))), doubts, [outcomes[number] for number in range(len(impacts))]


def in_shares(effect: Effect) -> list[float]:
    """Its size and its interval's ends, as shares of sales."""
    return np.expm1(np.clip([effect.size, *effect.interval], -_LARGEST, _LARGEST)).tolist()


def _on_log_scale(series: Series, usable: Mask, impacts: list[Impact]) -> list[Effect]:
    """Effects are shares of sales. But the logarithm of noisy sales needs a shift, which would shrink them.

    So the effects found so far are divided out, and the rest is measured again until none is left.
    """
    sales, effect = np.maximum(series.values, 0), np.zeros(len(usable))
    # The pattern has taken the weekdays out, but of a year it leaves some.
    period = series.frequency.season if series.frequency.unit != "day" and usable[np.argmax(usable) :].all() else 1
    for _ in range(_ROUNDS):
        plain = sales / np.exp(effect)
        plain /= plain[usable].mean()
        shift = 0.05 + 15 * np.mean(np.diff(plain[usable]) ** 2)  # less, and the noise would bias the mean
        response = np.mean(plain[usable] / (plain[usable] + shift))
        effects = fit_interventions(np.log(plain + shift) / response + effect, impacts, period, _NOISE, usable)
        rest = _total(effects, len(usable)) - effect
        if np.abs(rest).max() < _SETTLED:
            break
        effect += np.where(rest > 0, np.log1p(np.abs(rest)), rest)  # a rise is seen nearly unlogged, and overshoots
    return effects


def _total(effects: Sequence[Effect], length: int) -> Floats:
    return np.clip(sum((effect.path(length) for effect in effects), np.zeros(length)), -_LARGEST, _LARGEST)


def _impact(entry: Intervention, series: Series, dates: Dates) -> Impact:
    first, last = series.frequency.spans(dates)
    edges = np.append(first, last[-1] + 1).astype(np.int64)

    def position(day: date, later: int = 0) -> float:
        return float(np.interp(np.datetime64(day, "D").astype(np.int64) + later, edges, np.arange(len(edges))))

    end = entry.end or (entry.start if entry.kind in ("pulse", "decaying") else None)
    return Impact(entry.kind, position(entry.start), position(end, 1) if end else None, entry.rate)

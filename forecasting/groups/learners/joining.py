"""Mixing the learners into a series' forecast, each by the weight that it has earned."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...effects.pattern import Pattern
from ...task import Prediction
from ..choice import Choice
from .boosted import Boosted
from .chronos import NoModelError, load
from .pretrained import Pretrained
from .view import Opinion, View

Learner = Boosted | Pretrained
_MOST_MOVED = 4.0  # the factor by which the spread, or the drivers' part, may follow the mean


@dataclass(frozen=True)
class Learners:
    members: tuple[Learner, ...] = ()  # each is mixed into the result of those before it
    failures: tuple[str, ...] = ()  # why others are missing

    def get_ready(self, beat: Callable[[], None]) -> None:
        """A model that cannot be loaded here is reported with each series that goes without it."""
        for member in self.members:
            if isinstance(member, Pretrained):
                with suppress(NoModelError):
                    load(member.model, beat)


def join(choice: Choice, view: View, learners: Learners) -> tuple[Choice, Pattern]:
    """The default forecast with the learners in it, and the pattern with what they make of the offers."""
    before = prediction = choice.prediction
    horizon = len(before.mean)
    for member in (member for member in learners.members if member.suits(view)):
        try:
            (opinion,) = member.opinions(view, np.array([len(view.sales)]), horizon)
            if not np.isfinite(opinion.mean).all():
                raise ValueError("It gave no finite forecast.")
        except Exception as error:  # the forecast stands without it
            reason = f"{choice.fallback_reason or ''} The {member.name} member is left out. {error}"
            choice = replace(choice, fallback_reason=reason.strip())
        else:
            weights = {name: weight * (1 - member.weight) for name, weight in prediction.weights.items()}
            prediction = _mixed(prediction, opinion, member.weights(view, horizon))
            prediction = replace(prediction, weights=weights | {member.name: member.weight})
    if prediction is before:
        return choice, view.pattern
    return replace(choice, prediction=prediction), _credited(view, _ratio(prediction.mean, before.mean))


def _mixed(own: Prediction, opinion: Opinion, weights: Floats) -> Prediction:
    mean = own.mean + weights * (opinion.mean - own.mean)
    moved = _ratio(mean, own.mean)
    if opinion.bounds is None:
        bounds = mean + (own.bounds - own.mean) * moved
    else:
        bounds = own.bounds + weights * (opinion.bounds - own.bounds)
    bounds[:2][own.bounds[:2] <= 0] = 0  # a lower bound just above zero would miss every day without a sale
    errors = None if own.past_errors is None else own.past_errors * moved
    return replace(
        own, mean=mean, bounds=bounds, covariance=own.covariance * np.outer(moved, moved), past_errors=errors
    )


def _ratio(mean: Floats, before: Floats) -> Floats:
    return np.divide(mean, before, out=np.ones(len(mean)), where=before > 0).clip(1 / _MOST_MOVED, _MOST_MOVED)


def _credited(view: View, moved: Floats) -> Pattern:
    """What the learners add on the days of an offer, beyond what they add on the others, is the drivers' doing."""
    if view.offer is None:
        return view.pattern
    ahead = slice(len(view.sales), len(view.sales) + len(moved))
    depth, logs, driver = view.offer.depth[ahead], np.log(moved), view.pattern.factors["driver"].copy()
    driver[ahead] *= np.exp(depth * (logs - logs @ (1 - depth) / max((1 - depth).sum(), 1)))
    return replace(view.pattern, factors=view.pattern.factors | {"driver": driver})

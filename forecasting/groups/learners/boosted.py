"""The boosted member: one set of trees for all the chain's series that offers rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...arrays import Floats, Ints
from ...boosting import Boosting, Trees, train
from .features import REACH, features_of
from .view import Offer, Opinion, View

_LEAST_SWING = 0.15  # of log sales. Below it the trees gained nothing on real sales, and would only cost time
# More or larger trees learn single campaigns by heart.
_BOOSTING = Boosting(rounds=30, learning_rate=0.15, leaves=8, min_leaf_rows=200, bins=31)
_EXAMPLES = 8000  # more cost time and teach little
_ORIGINS_A_TARGET = 4  # at most; each further one repeats the same sale
_LEAST_STEPS = 4  # origin steps of sales before an example's origin
_WILDEST = 8.0  # times the base or the mean: one bulk purchase must not get a leaf


def may_rule(offer: Offer | None, period: int) -> bool:
    """A first look, which needs no pattern."""
    return offer is not None and offer.swing >= _LEAST_SWING and period in REACH


@dataclass(frozen=True)
class Boosted:
    trees: Trees
    weight: float = 0.5  # before any trial

    name: ClassVar[str] = "boosted"
    most_trials: ClassVar[int] = 72

    @staticmethod
    def suits(view: View) -> bool:
        """Whether the drivers move the sales much, and more than the calendar does."""
        if not may_rule(view.offer, view.store.calendar.frequency.season):
            return False
        days, factors = view.observed.nonzero()[0][-view.timescales.memory :], view.pattern.factors
        calendar = np.log(factors["season"][days] * factors["event"][days])
        return bool(np.log(factors["driver"][days]).std() >= max(calendar.std(), _LEAST_SWING))

    def opinions(self, view: View, origins: Ints, horizon: int) -> list[Opinion]:
        assert view.offer
        targets = origins[:, np.newaxis] + np.arange(horizon)
        features, base = features_of(view, view.offer, origins.repeat(horizon), targets.ravel())
        return [Opinion(mean) for mean in (base * np.exp(self.trees.predict(features))).reshape(targets.shape)]

    def weights(self, view: View, horizon: int) -> Floats:
        """It knows no season and no trend, so it falls silent beyond the periods that it has learnt."""
        return self.weight * np.clip(2 - np.arange(1, horizon + 1) / REACH[view.store.calendar.frequency.season], 0, 1)


def learn_boosted(views: Sequence[View], held_back: int = 0) -> Boosted:
    """From all but the last `held_back` periods."""
    examples = (_examples(view, _EXAMPLES // len(views), held_back) for view in views)
    features, sold, base = map(np.concatenate, zip(*examples, strict=True))
    return Boosted(train(features, sold, _BOOSTING, offset=np.log(base)))


def _examples(view: View, count: int, held_back: int) -> tuple[Floats, Floats, Floats]:
    """Features, sales and base of past periods, each from an origin drawn at random, in units of the mean sales."""
    assert view.offer
    timescales, chance = view.timescales, np.random.default_rng(0)
    days = view.observed[: len(view.sales) - held_back].nonzero()[0]
    first, days = days[_LEAST_STEPS * timescales.origin_step :][:1], days[-timescales.memory :]
    targets = np.tile(chance.permutation(days), _ORIGINS_A_TARGET)[:count]
    origins = targets - chance.integers(REACH[view.store.calendar.frequency.season], size=len(targets))
    kept = origins >= first.min(initial=len(view.sales))
    features, base = features_of(view, view.offer, origins[kept], targets[kept])
    mean = view.sales[days].sum() / max(len(days), 1) + 1e-12
    sold = np.minimum(view.sales[targets[kept]], _WILDEST * np.maximum(base, mean))
    return features, sold / mean, np.maximum(base / mean, 1e-3)

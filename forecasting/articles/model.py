"""The chain's one model of its articles, learnt from a sample of stores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..boosting import Boosting, Trees, train
from .cycles import cycles_of, occasions_in
from .demand import Demand
from .effects import own_evidence
from .examples import Examples, draw_examples
from .plans import Plans, recognise_plans
from .relatives import Relatives, pool

# More and larger trees cost several times as much, and gain next to nothing.
_DEMAND = Boosting("poisson", 100, 0.15, 31, 100, extra={"lambda_l2": 50, "min_gain_to_split": 10})
_SHELF = Boosting("cross_entropy", 40, 0.25, 15, 200, extra={"lambda_l2": 5})
_LEAST_ROWS = 500  # to train on
_LEAST_GAPS = 200  # to learn how long they last; with fewer, an article is expected back at once
_LEVEL_NOISE = 0.02  # a variance that no count of sales removes; it keeps the best sellers from ruling the trees
_USUAL_DRIFT = 0.003  # the variance that a level gains in a week, where the sample cannot tell
_PRIOR_PRECISION = 1000.0  # of that guess: about what ten busy examples tell
_DRIFT_ROWS = 50_000
_WILDEST = 4.0  # deviations; one wild week must not widen every bound


@dataclass(frozen=True)
class ArticleModel:
    plans: Plans
    relatives: Relatives
    demand_trees: Trees | None  # they correct an article's base rate
    shelf_trees: Trees | None  # they give the chance that it is on the shelf
    drift: Floats  # by block ahead: the variance of an article's level
    newcomers: Floats  # by block ahead: the share of sales that articles not listed today will make

    def only(self, groups: Sequence[str]) -> "ArticleModel":
        return replace(self, relatives=self.relatives.only(groups))


def learn_articles(sample: Sequence[tuple[str, Demand]], rows: int) -> ArticleModel:
    """`sample` holds groups of several stores, each with its name. The trees see about `rows` examples."""
    scales = sample[0][1].scales
    plans = recognise_plans([demand for _, demand in sample])
    weeks = -(-max(demand.known for _, demand in sample) // scales.week)
    occasions = occasions_in([demand for _, demand in sample])
    told = [own_evidence(group, demand, plans, occasions, weeks) for group, demand in sample]
    relatives = pool(told, plans.priors, cycles_of(sample[0][1], occasions), occasions, scales.year)
    relatives, examples = draw_examples(sample, plans, relatives, rows)
    demand, shelf = _demand_trees(examples), _shelf_trees(examples)
    drift = np.maximum.accumulate(list(_drift(examples, demand, sample[0][1].frequency.days)))
    return ArticleModel(plans, relatives, demand, shelf, drift, examples.newcomers)


def _demand_trees(examples: Examples) -> Trees | None:
    stocked = examples.expected > 0
    if stocked.sum() < _LEAST_ROWS or not examples.sold.any():
        return None
    expected = examples.expected[stocked]
    ratio, weight = examples.sold[stocked] / expected, expected / (1 + _LEVEL_NOISE * expected)
    return train(examples.features[stocked], ratio, _DEMAND, weight=weight, offset=np.zeros(len(ratio)))


def _shelf_trees(examples: Examples) -> Trees | None:
    """Half of the examples are enough for these few trees."""
    if examples.gaps < _LEAST_GAPS or len(examples.block) < _LEAST_ROWS:
        return None
    return train(examples.features[::2], examples.on_shelf[::2], _SHELF)


def _drift(examples: Examples, trees: Trees | None, period_days: float) -> Iterator[float]:
    """For each block, what its errors have beyond their noise, by weighted moments."""
    every = 1 + len(examples.block) // _DRIFT_ROWS
    for block, lead in enumerate(examples.edges[1:]):
        rows = np.flatnonzero((examples.block == block) & (examples.expected > 0))[::every]
        mean = examples.expected[rows] * (np.exp(trees.predict(examples.features[rows])) if trees else 1)
        prior = variance = _USUAL_DRIFT * lead * period_days / 7
        for _ in range(4):
            usual = mean + mean**2 * (variance + examples.doubt[rows])
            excess = np.minimum((examples.sold[rows] - mean) ** 2, _WILDEST**2 * usual) - usual + variance * mean**2
            weight = (mean / usual) ** 2
            variance = max((weight @ excess + _PRIOR_PRECISION * prior) / (weight @ mean**2 + _PRIOR_PRECISION), 0)
        yield variance

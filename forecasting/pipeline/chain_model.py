"""All that is learnt once from the whole chain.

It comes from a bounded sample that does not depend on which series a run asks for. So batches need nothing from each
other, and a rerun of one store gives the numbers of the whole run.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from ..articles.model import ArticleModel
from ..effects.design import Design
from ..effects.pooled import PooledEffects, learn
from ..groups.learners.joining import Learners
from ..groups.learners.learning import learn_learners
from ..ordering.quantity import Margin
from ..panel.store import Store
from ..settings import Settings
from ..sources.chain import Note
from .articles import SampledStore, learn_from

REFERENCE_GROUPS = 16  # of a store: its oldest groups, from which its own habits are learnt
STORES_A_GROUP = (3, 12)  # in the sample; more would cost time and teach little
_SAMPLE_SERIES = 120  # every group still gets its least number of stores


@dataclass(frozen=True)
class ChainModel:
    effects: PooledEffects
    articles: ArticleModel | str | None = None  # or the reason why it could not be trained
    margin: Margin = field(default_factory=Margin)  # of the orders
    learners: Learners = field(default_factory=Learners)

    def for_store(self, store: Store) -> "ChainModel":
        return replace(self, effects=self.effects.with_drivers_of(store))

    def only(self, store: str, groups: Sequence[str]) -> "ChainModel":
        """What a batch of these series has to carry."""
        articles = self.articles.only(groups) if isinstance(self.articles, ArticleModel) else self.articles
        return replace(self, effects=self.effects.only(store, groups), articles=articles)


@dataclass(frozen=True)
class StoredModel:
    """What a rerun of some stores needs of the whole run, since it does not read the others."""

    today: ChainModel
    before_holdout: ChainModel | None
    as_of: date
    known: int  # periods from the chain's first sale to `as_of`
    extent: str  # of the source, as its reader gave it
    basis: str
    notes: tuple[Note, ...]


def learn_chain(
    sample: Sequence[Store], design: Design, settings: Settings, articles: Sequence[SampledStore], held_out: bool
) -> ChainModel:
    """As of the last period that the sample's stores know."""
    effects = learn(sample, design)
    models = {settings.model, *(override.laid_over(settings).model for override in settings.overrides)}
    learners = learn_learners(sample, effects, settings, settings.pretrained) if "retail" in models else Learners()
    return ChainModel(effects, learn_from(articles, effects, held_out), learners=learners)


def choose_sample(catalogue: pd.DataFrame) -> dict[str, list[str]]:
    """The groups of each store that are learnt from. `catalogue` lists the chain's series, the oldest first."""
    sellers = Counter(catalogue["product_group"])
    quota = int(np.clip(_SAMPLE_SERIES // len(sellers), *STORES_A_GROUP))
    taken: Counter[str] = Counter()
    sample: dict[str, list[str]] = {}
    count = 0
    # Store by store, so that few stores have to be read.
    for store, groups in catalogue.groupby("store", sort=False)["product_group"]:
        for group in groups:
            if taken[group] < quota and (sellers[group] > 1 or count < REFERENCE_GROUPS):
                sample.setdefault(str(store), []).append(group)
                taken[group] += 1
                count += 1
    return sample

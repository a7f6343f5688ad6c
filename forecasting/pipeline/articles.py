"""Reading a store's articles, and learning their model from a sample of stores."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..articles.demand import Demand, clean
from ..articles.model import ArticleModel, learn_articles
from ..articles.sales import ArticleSales, build_articles
from ..effects.pooled import PooledEffects
from ..effects.store_effects import StoreEffects
from ..panel.store import Store
from ..sources.chain import Chain, Note

# The sample ends with the group that fills one of these. More would cost time and memory, and teach little.
_SAMPLE_CELLS = 15_000_000  # articles times periods
_SAMPLE_GROUPS = 400
_EXAMPLES = (12, 20_000, 300_000)  # for the trees: so many a series, within these limits
_HOLDOUT_EXAMPLES = 0.4  # of those; the held-out errors are then a little too large, and cost less


@dataclass(frozen=True)
class SampledStore:
    store: Store
    reference_groups: tuple[str, ...]
    articles: dict[str, ArticleSales]

    def before(self, periods: int) -> "SampledStore":
        return replace(self, store=self.store.before(periods), articles=before(self.articles, periods))


def read_articles(chain: Chain, store: Store) -> dict[str, ArticleSales]:
    if not chain.articles:
        return {}
    tables, names = chain.tables, [store.name]
    sales, details = tables.article_sales(names, chain.as_of), tables.article_details().set_index("article")
    return build_articles(store, sales, tables.prices(names), tables.article_drivers(names), details)


def before(articles: dict[str, ArticleSales], periods: int) -> dict[str, ArticleSales]:
    return {group: one.before(periods) for group, one in articles.items() if one.known > periods}


def sample_articles(stores: Iterable[SampledStore]) -> list[SampledStore]:
    """Store by store in the order given, as far as there is room, since an article is compared across stores."""
    sample, cells, groups = [], 0, 0
    for one in stores:
        taken: dict[str, ArticleSales] = {}
        sample.append(replace(one, articles=taken))
        for group, own in one.articles.items():
            taken[group], cells, groups = own, cells + own.sales.size, groups + 1
            if cells >= _SAMPLE_CELLS or groups >= _SAMPLE_GROUPS:
                return sample
    return sample


def learn_from(sample: Sequence[SampledStore], pooled: PooledEffects, held_out: bool) -> ArticleModel | str | None:
    """The model, or the reason why there is none; None if there are no articles."""
    series = sum(len(own.articles) for one in sample for own in one.articles.values())
    each, least, most = _EXAMPLES
    examples = min(max(each * series, least), most) * (_HOLDOUT_EXAMPLES if held_out else 1)
    try:
        demands = [pair for one in sample for pair in _demands(one, pooled)]
        return learn_articles(demands, round(examples)) if demands else None
    except Exception as error:  # plain shares are better than no forecast
        return f"{type(error).__name__}: {error}"


def model_notes(model: ArticleModel | str | None, articles: dict[str, ArticleSales]) -> tuple[Note, ...]:
    if isinstance(model, str):
        outcome = "Articles get their plain shares of their groups, which prices and promotions do not move."
        return (Note("plain_shares", f"The articles' model could not be trained ({model}). {outcome}"),)
    unlearnt = {name for given in articles.values() for name in model.plans.unlearnt(given)} if model else ()
    reason = "never changed in the stores that the articles' model was learnt from"
    return tuple(
        Note("unlearnt_driver", f"The driver {name} {reason}, so it does not move the forecast.")
        for name in sorted(unlearnt)
    )


def _demands(one: SampledStore, pooled: PooledEffects) -> Iterator[tuple[str, Demand]]:
    effects = StoreEffects(one.store, pooled.with_drivers_of(one.store), one.reference_groups)
    for group, given in one.articles.items():
        with suppress(Exception):  # a group whose fit fails is reported with its own forecast
            if (marks := effects.marks(group)).status != "no_sales":
                yield group, clean(given, one.store, marks, effects.pattern(group), effects.drivers(group))

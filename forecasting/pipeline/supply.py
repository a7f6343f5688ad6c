"""What a store has in stock and on order, and on what terms it orders."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from ..arrays import Mask
from ..articles.sales import ArticleSales
from ..ordering.stock import Sold, Stock, match_stock
from ..ordering.term_values import LONGEST_LEAD, LONGEST_REVIEW
from ..ordering.terms import Defaults, Terms, resolve_terms
from ..panel.store import Store
from ..settings import Settings
from ..sources.chain import Chain, Note
from .start import first_day

_SLACK_DAYS = 21  # for order days and holidays


@dataclass(frozen=True)
class StoreSupply:
    """A row for each article, or group, that can be ordered."""

    stock: Stock
    terms: Terms

    def only(self, groups: Collection[str]) -> "StoreSupply":
        rows = np.asarray(pd.Index(self.stock.group).isin(groups))
        return StoreSupply(self.stock[rows], self.terms[rows])


@dataclass(frozen=True)
class ChainSupply:
    chain: Chain
    settings: Settings

    @cached_property
    def has_stock(self) -> bool:
        return self.chain.tables.stock([]) is not None

    @property
    def given(self) -> bool:
        """Whether the user means to order at all."""
        return self.has_stock or self.chain.tables.terms() is not None

    @cached_property
    def one_store(self) -> bool:
        """Its stock and open orders need not name it."""
        chain = self.chain
        return self.has_stock and not chain.partial and chain.tables.series(chain.as_of)["store"].nunique() == 1

    def of_store(self, store: Store, articles: dict[str, ArticleSales]) -> tuple[StoreSupply | None, list[Note]]:
        try:
            stock = self.chain.tables.stock([store.name])
            if stock is None or (self.chain.articles and not articles):
                return None, []
            due = self.chain.tables.deliveries([store.name])
            if not self.one_store:
                stock, due = (table[table["store"].notna()] for table in (stock, due))
            matched, counted, notes = match_stock(store.name, _sold(store, articles), stock, due, first_day(self.chain))
            terms, sound, more = self.terms_of(store.name, matched.group, matched.article)
        except Exception as error:  # orders never cost a forecast
            message = f"Store {store.name} gets no orders ({type(error).__name__}: {error}). Check its stock and terms."
            return None, [Note("no_orders", message, store.name)]
        return StoreSupply(matched[counted & sound], terms[counted & sound]), notes + more

    def terms_of(self, store: str, groups: np.ndarray, articles: np.ndarray) -> tuple[Terms, Mask, list[Note]]:
        @cache
        def defaults(group: str) -> Defaults:
            cover, frequency = self.settings.method_for(store, group).cover, self.chain.frequency
            days = cover.periods * frequency.days if cover.periods else max(frequency.days, 7)
            return Defaults(round(days), cover.service_level)

        keys = [(store, group, article) for group, article in zip(groups, articles, strict=True)]
        return resolve_terms(self.chain.tables.terms(), keys, defaults)

    def periods_reached(self) -> int:
        """How far the calendar must run for the longest lead time."""
        terms = self.chain.tables.terms()
        if terms is None:
            return 0
        limits = {"lead_days": LONGEST_LEAD, "review_days": LONGEST_REVIEW}
        days = sum(terms[term].fillna(0).to_numpy().clip(0, most).max(initial=0) for term, most in limits.items())
        return int((days + _SLACK_DAYS) / self.chain.frequency.days)

    def notes(self) -> tuple[Note, ...]:
        """Of the chain as a whole."""
        tables, notes = self.chain.tables, []
        stock, terms = tables.stock([]), tables.terms()
        if stock is None:
            message = "There are terms but no stock, so no orders are made. Give the stock on hand."
            return () if terms is None else (Note("no_stock", message),)
        for what, rows in (("stock", stock), ("open orders", tables.deliveries([]))):
            if len(rows) and not self.one_store:
                notes.append(Note("unknown_store", f"Rows of the {what} name no store, and are left out. Name it."))
        return tuple(notes)


def _sold(store: Store, articles: dict[str, ArticleSales]) -> Sold:
    """What is ordered one by one: the articles, or else the groups."""
    if articles:
        groups = [group for group, own in articles.items() for _ in own.articles]
        codes, last = (
            np.concatenate([getattr(own, name) for own in articles.values()]) for name in ("articles", "last_sale")
        )
        return Sold(np.array(groups, dtype=object), codes.astype(object), last)
    dates = store.calendar.dates[: store.known]
    last = np.array([dates[sold > 0].max(initial=dates[0]) for sold in store.sales.values()])
    return Sold(np.array(list(store.sales), dtype=object), np.full(len(last), None), last)

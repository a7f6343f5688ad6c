"""What a store has in stock and on order, and on what terms it orders."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from ..arrays import Mask
from ..ordering.stock import Stock, match_stock
from ..ordering.term_values import LONGEST_LEAD, LONGEST_REVIEW
from ..ordering.terms import Defaults, Terms, resolve_terms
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
    def sold(self) -> pd.DataFrame:
        """What is ordered one by one: the articles, or else the groups."""
        tables, as_of = self.chain.tables, self.chain.as_of
        return tables.articles(as_of) if self.chain.articles else tables.series(as_of).assign(article=None)

    @cached_property
    def _rows_by_store(self) -> dict:
        return self.sold.groupby("store", observed=True).indices

    def sold_in(self, store: str) -> pd.DataFrame:
        return self.sold.iloc[self._rows_by_store.get(store, [])]

    def of_store(self, store: str) -> tuple[StoreSupply | None, list[Note]]:
        tables = self.chain.tables
        stock, sold = tables.stock([store]), self.sold_in(store)
        if stock is None or sold.empty:
            return None, []
        given = [stock, tables.deliveries([store])]
        if not self._one_store:
            given = [table[table["store"].notna()] for table in given]
        matched, counted, notes = match_stock(store, sold, *given, first_day(self.chain))
        terms, sound, more = self.terms_of(store, matched.group, matched.article)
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
            if len(rows) and not self._one_store:
                notes.append(Note("unknown_store", f"Rows of the {what} name no store, and are left out. Name it."))
        return tuple(notes)

    @property
    def _one_store(self) -> bool:
        return len(self._rows_by_store) == 1 and not self.chain.partial

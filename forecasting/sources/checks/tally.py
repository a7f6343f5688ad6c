"""Counting the rows of the sales that lack something."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...errors import InputError
from ...formats import counted
from ...settings.source import SourceSettings
from ..chain import Note
from ..rows.typed import codes_of, filled
from . import remarks
from .remarks import some


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    unlisted: Counter[str] = field(default_factory=Counter)  # what each article without a group sold
    net: float = 0.0
    gross: float = 0.0

    @property
    def used(self) -> int:
        return self.counts["used"]

    def counted(self, rows: pd.DataFrame, by_unlisted_article: bool) -> pd.DataFrame:
        """Adds the rows to the counts, and returns those that have a date."""
        self.counts["all"] += int(_rows_behind(rows).sum())
        if (undated := np.isnat(rows["date"].to_numpy())).any():
            self.counts["date"] += int(_rows_behind(rows)[undated].sum())
            rows = rows[~undated]
        quantity = rows["quantity"].to_numpy()
        empty = rows["n_empty"].to_numpy() if "n_empty" in rows else np.isnan(quantity)
        used, quantity = _rows_behind(rows) - empty, np.where(np.isnan(quantity), 0, quantity)
        self.counts.update(used=int(used.sum()), quantity=int(empty.sum()))
        self.net, self.gross = self.net + quantity.sum(), self.gross + np.abs(quantity).sum()
        for key in ("store", "product_group", *(["article"] if "in_stock" in rows else [])):
            self.counts[key] += int(used[codes_of(rows[key]) < 0].sum())
        if by_unlisted_article and (lost := (codes_of(rows["product_group"]) < 0) & (used > 0)).any():
            articles = filled(rows["article"], remarks.NO_ARTICLE)[lost]
            self.unlisted.update(pd.Series(np.abs(quantity[lost])).groupby(articles).sum().to_dict())
        return rows

    def notes(self, where: str, source: SourceSettings) -> tuple[Note, ...]:
        counts, rows = self.counts, self.counts["all"]
        if not rows and source.url:
            way_out = (
                "Check source.filters, which may leave out all." if source.filters else "Load sales into it first."
            )
            raise InputError(f"{where} has no rows of sales. {way_out}")
        if not self.used:
            lacking = "both a date and a quantity" if source.url else "a quantity"
            raise InputError(f"{where} has no row with {lacking}, so there is nothing to forecast from.")
        no_sale = " A date that is left without a row counts as one without sales, not as unknown."
        unknown = " These series write their zeros as 0, so a blank is not taken for one."
        no_group = 0 if self.unlisted else counts["product_group"]
        found = (
            ("empty_date", counts["date"], "Left out, for lack of a date", ""),
            ("empty_quantity", counts["quantity"] - counts["unknown"], "Left out, for lack of a quantity", no_sale),
            ("unknown_quantity", counts["unknown"], "Read as unknown, for lack of a quantity", unknown),
            ("no_store", counts["store"], f"Kept under the store {remarks.NO_STORE!r}, for lack of a store", ""),
            ("ungrouped", no_group, f"Kept under the group {source.ungrouped!r}, for lack of a product group", ""),
            ("no_article", counts["article"], f"Kept under the article {remarks.NO_ARTICLE!r}, for lack of one", ""),
        )
        notes = tuple(Note(kind, f"{what}: {counted(n, 'row')}.{then}") for kind, n, what, then in found if n > 0)
        return notes + remarks.only_returns(self.net) + self._unlisted_notes(source)

    def _unlisted_notes(self, source: SourceSettings) -> tuple[Note, ...]:
        if not self.unlisted:
            return ()
        largest = sorted(self.unlisted, key=lambda article: (self.unlisted[article], article), reverse=True)
        listed, rows = some([repr(article) for article in largest]), self.counts["product_group"]
        if rows == self.used:
            raise InputError(
                f"No article of the sales has a group in source.articles: {listed}. Check that both name the same "
                "column of articles, and write its codes alike, leading zeros included."
            )
        message = (
            f"Kept under the group {source.ungrouped!r}, for lack of a product group: "
            f"{counted(len(largest), 'article')} ({listed}), in {counted(rows, 'row')} with "
            f"{self.unlisted.total() / (self.gross or 1):.1%} of the sales."
        )
        return (Note("ungrouped", message),)


def _rows_behind(rows: pd.DataFrame) -> np.ndarray:
    return rows["n_rows"].to_numpy() if "n_rows" in rows else np.ones(len(rows), np.int8)

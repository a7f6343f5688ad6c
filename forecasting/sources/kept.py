"""A chain's tables, as they are kept once the source has been read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from ..settings.inputs import DELIVERIES, KEYS, PRICES, SALES
from .daily import SERIES, Daily
from .periods.history import History
from .rows.by_store import ByStore
from .rows.sums import combined, numbered
from .rows.typed import as_text, codes_of, joined, no_rows
from .side_tables.drivers import Drivers
from .side_tables.supply import Supply


@dataclass(frozen=True)
class KeptTables:
    """`chain.ChainTables` says what each method returns."""

    daily: Daily
    history: History
    plans: Drivers
    price_rows: ByStore | None
    details: pd.DataFrame | None
    supply: Supply
    _lists: dict[tuple[bool, date], pd.DataFrame] = field(default_factory=dict)  # each takes a pass over the chain

    def series(self, until: date) -> pd.DataFrame:
        if (False, until) not in self._lists:
            parts = [_listed(self.history.cut(rows, SERIES, until), SERIES) for rows in self.daily.groups]
            self._lists[False, until] = as_text(joined(parts))
        return self._lists[False, until].copy(deep=False)

    def sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        return self.history.cut(self.daily.groups.of(stores), SERIES, until)[["date", *SERIES, "quantity"]]

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        return [as_text(table.of([*stores, None])) for table in self.plans.of_groups]

    def articles(self, until: date) -> pd.DataFrame:
        if (True, until) not in self._lists:
            chunks = self.daily.articles or [no_rows(SALES)]
            self._lists[True, until] = joined([_listed(self._of_articles(rows, until), KEYS) for rows in chunks])
        return self._lists[True, until].copy(deep=False)

    def article_sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        return self._of_articles(self.daily.articles.of(stores) if self.daily.articles else no_rows(SALES), until)

    def article_drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        return [table.of([*stores, None]) for table in self.plans.of_articles]

    def prices(self, stores: Sequence[str]) -> pd.DataFrame:
        return self.price_rows.of([*stores, None]) if self.price_rows else no_rows(PRICES)

    def article_details(self) -> pd.DataFrame:
        return pd.DataFrame(columns=["article", "name", "unit"], dtype="str") if self.details is None else self.details

    def stock(self, stores: Sequence[str]) -> pd.DataFrame | None:
        return as_text(self.supply.stock.of([*stores, None])) if self.supply.stock else None

    def deliveries(self, stores: Sequence[str]) -> pd.DataFrame:
        return as_text(self.supply.deliveries.of([*stores, None]) if self.supply.deliveries else no_rows(DELIVERIES))

    def terms(self) -> pd.DataFrame | None:
        return self.supply.terms

    def _of_articles(self, rows: pd.DataFrame, until: date) -> pd.DataFrame:
        return _in_newest_group(self.history.cut(rows, KEYS, until))[["date", *KEYS, "quantity", "in_stock"]]


def _listed(rows: pd.DataFrame, keys: tuple[str, ...]) -> pd.DataFrame:
    """Of rows in the order of the keys and the date."""
    if (unknown := rows["quantity"].isna()).any():
        rows = rows[~unknown]
    first, last = _runs(rows, keys)
    dates, sold = rows["date"].to_numpy(), np.append(0, np.cumsum(rows["quantity"].to_numpy() > 0))
    facts = {"first_date": dates[first], "last_date": dates[last], "days_sold": sold[last + 1] - sold[first]}
    return pd.DataFrame({key: rows[key].array[first] for key in keys} | facts)


def _runs(rows: pd.DataFrame, keys: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last row of each series."""
    changes = np.logical_or.reduce([np.diff(codes_of(rows[key]), prepend=-2, append=-2) != 0 for key in keys])
    edges = np.flatnonzero(changes)
    return edges[:-1], edges[1:] - 1


def _in_newest_group(rows: pd.DataFrame) -> pd.DataFrame:
    """An article that was moved to another group takes its past along. A code that two groups use at once does not."""
    first, last = _runs(rows, KEYS)
    article, articles = numbered(rows.iloc[first], ["store", "article"])
    if len(articles) == len(first):
        return rows
    dates, groups = rows["date"].to_numpy(), codes_of(rows["product_group"])[first]
    spells = pd.DataFrame({"article": article, "first": dates[first], "last": dates[last], "group": groups})
    spells = spells.sort_values(["article", "first"])
    at_once = (spells["first"] <= spells.groupby("article")["last"].shift()).groupby(spells["article"]).transform("any")
    newest = spells.groupby("article")["group"].transform("last").where(~at_once, spells["group"]).sort_index()
    moved = pd.Categorical.from_codes(np.repeat(newest, last - first + 1), dtype=rows["product_group"].dtype)
    return combined(rows.assign(product_group=moved), [*KEYS, "date"], ["quantity"], ["in_stock"])

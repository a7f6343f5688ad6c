"""The articles of one group in one store, as arrays on the store's dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ..arrays import Dates, Floats, Ints
from ..calendars.calendar import days_of
from ..frequency import Frequency
from ..panel.store import Store

HISTORY = {"day": 1140, "week": 280, "month": 120}  # periods kept: older ones cost memory and tell little of an article
_KEYS = ("date", "store", "product_group", "article")


@dataclass(frozen=True)
class ArticleSales:
    """Matrices are articles by periods, from `start` on. Prices and drivers run on over the horizon."""

    articles: np.ndarray  # codes, sorted
    names: np.ndarray
    units: np.ndarray
    first_sale: Dates  # NaT if there is none; it may lie before `start`
    last_sale: Dates
    start: int  # the first period's place in the store's calendar
    sales: Floats  # less returns; NaN where unknown
    in_stock: Floats | None  # the share of each period; None where the source does not say
    prices: Floats | None  # NaN for an article with no price
    drivers: dict[str, Floats]  # those given by article; NaN where not given

    @property
    def known(self) -> int:
        return int(self.sales.shape[1])

    @property
    def next_price(self) -> Floats:
        return np.full(len(self.articles), np.nan) if self.prices is None else self.prices[:, self.known]

    def before(self, periods: int) -> "ArticleSales":
        """As they were known so many periods earlier. The dates of the first and last sale stay today's."""
        past = np.s_[:, : max(self.known - periods, 0)]
        return replace(self, sales=self.sales[past], in_stock=None if self.in_stock is None else self.in_stock[past])


def build_articles(
    store: Store, rows: pd.DataFrame, prices: pd.DataFrame, drivers: Sequence[pd.DataFrame], details: pd.DataFrame
) -> dict[str, ArticleSales]:
    """By group. `rows` are this store's sales, and `details` has `name` and `unit` by article."""
    if rows.empty:
        return {}
    frequency, start = store.calendar.frequency, max(store.known - HISTORY[store.calendar.frequency.unit], 0)
    dates, known = store.calendar.dates[start:], store.known - start
    row, groups, articles = _series(rows)
    days, quantity = rows["date"].to_numpy().astype("datetime64[D]"), rows["quantity"].to_numpy(np.float32)
    period = frequency.periods_after(dates[0], days)
    kept = period >= 0

    def laid(values: Floats, default: float) -> Floats:
        table = np.full((len(articles), known), default, np.float32)
        table[row[kept], period[kept]] = values[kept]
        return table

    stated = rows["in_stock"].to_numpy(np.float32)
    sales, in_stock = laid(quantity, 0), None if np.isnan(stated).all() else laid(np.nan_to_num(stated, nan=1), 1)
    sold = pd.Series(days[quantity > 0]).groupby(row[quantity > 0]).agg(["min", "max"]).reindex(range(len(articles)))
    first, last = (sold[end].to_numpy().astype("datetime64[D]") for end in sold)
    named = details.reindex(articles)
    names, units = (named[column].to_numpy(object, na_value=None) for column in ("name", "unit"))
    priced = _prices(prices, store.name, articles, frequency, dates)
    planned = _drivers(drivers, store.name, articles, frequency, dates)
    return {
        group: ArticleSales(
            articles[own],
            names[own],
            units[own],
            first[own],
            last[own],
            start,
            sales[own],
            None if in_stock is None else in_stock[own],
            _if_given(priced, own),
            {name: part for name, values in planned.items() if (part := _if_given(values, own)) is not None},
        )
        for group, own in _spans(groups)
    }


def _series(rows: pd.DataFrame) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Each row's series, and each series' group and article. They are sorted as text, whatever the source's order."""
    (group, groups), (article, articles) = (pd.factorize(rows[key]) for key in _KEYS[2:])
    row, pairs = pd.factorize(group.astype(np.int64) * len(articles) + article)
    groups, articles = (
        np.array(groups, object)[pairs // len(articles)],
        np.array(articles, object)[pairs % len(articles)],
    )
    order = np.lexsort((articles.astype(str), groups.astype(str)))
    return np.argsort(order)[row], groups[order], articles[order]


def _spans(groups: np.ndarray) -> Iterator[tuple[str, slice]]:
    edges = [0, *(np.flatnonzero(groups[1:] != groups[:-1]) + 1), len(groups)]
    return ((groups[first], slice(first, stop)) for first, stop in pairwise(edges))


def _if_given(values: Floats | None, own: slice) -> Floats | None:
    return None if values is None or np.isnan(values[own]).all() else values[own]


def _places(column: pd.Series, names: pd.Index) -> Ints:
    """Where each row's key stands among the names, or -1."""
    codes, found = pd.factorize(column)
    return np.append(names.get_indexer(np.array(found, object)), -1)[codes]


def _prices(rows: pd.DataFrame, store: str, articles: np.ndarray, frequency: Frequency, dates: Dates) -> Floats | None:
    """A price holds until the next row, the store's own or the chain's. A week or month has the mean of its days'."""
    if rows.empty:
        return None
    back, codes = pd.factorize(articles)
    days, own = days_of(frequency, dates), (rows["store"] == store).to_numpy(bool, na_value=False)
    row, price = _places(rows["article"], pd.Index(codes)), rows["price"].to_numpy(np.float32)
    day = (rows["date"].to_numpy().astype("datetime64[D]") - days[0]).astype(int)
    here = np.flatnonzero((own | rows["store"].isna().to_numpy()) & (row >= 0) & (day < len(days)) & (price > 0))
    here = here[np.lexsort((price[here], own[here], day[here]))]  # later rows win
    latest = np.full((len(codes), len(days)), -1, np.int32)
    np.maximum.at(latest, (row[here], np.maximum(day[here], 0)), np.arange(len(here), dtype=np.int32))
    first = np.where(latest < 0, len(here), latest).min(axis=1, keepdims=True)  # it stands for the days before it too
    daily = np.append(price[here], np.float32("nan"))[np.maximum(np.maximum.accumulate(latest, axis=1), first)]
    if frequency.unit != "day":
        starts = (frequency.spans(dates)[0] - days[0]).astype(int)
        daily = np.add.reduceat(daily, starts, axis=1, dtype=float) / np.diff(starts, append=len(days))
    return daily[back].astype(np.float32)


def _drivers(
    frames: Sequence[pd.DataFrame], store: str, articles: np.ndarray, frequency: Frequency, dates: Dates
) -> dict[str, Floats]:
    """The store's own row wins over the chain's. A week or month has the mean of its rows."""
    back, codes = pd.factorize(articles)
    first, last = frequency.spans(dates)
    tables: dict[str, Floats] = {}
    for frame in frames:
        days, row = frame["date"].to_numpy().astype("datetime64[D]"), _places(frame["article"], pd.Index(codes))
        period = np.searchsorted(first, days, side="right") - 1
        here = (row >= 0) & (period >= 0) & (days <= last[-1])
        for name in sorted(set(frame.columns).difference(_KEYS)):
            given = frame[name].to_numpy(float, na_value=np.nan)
            table = tables.setdefault(name, np.full((len(codes), len(dates)), np.nan, np.float32))
            for scope in (frame["store"].isna(), frame["store"] == store):
                chosen = here & scope.to_numpy(bool, na_value=False) & np.isfinite(given)
                cell, cells = pd.factorize(row[chosen] * len(dates) + period[chosen])
                table.flat[cells] = np.bincount(cell, given[chosen]) / np.bincount(cell)
    return {name: table[back] for name, table in sorted(tables.items())}

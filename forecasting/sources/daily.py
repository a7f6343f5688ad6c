"""The one pass over the fetched sales: they are counted, summed to a row a series and date, and kept."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError
from ..settings.inputs import ARTICLES, KEYS, ONLY_OF_ARTICLES, SALES
from ..settings.source import SourceSettings
from .chain import Note
from .checks import remarks
from .checks.limits import refuse_many_series
from .checks.sums import sum_notes
from .checks.tally import Tally
from .rows.by_store import ByStore
from .rows.sums import combined, numbered
from .rows.typed import Fetched, filled, joined, names_in

SERIES = ("store", "product_group")


@dataclass(frozen=True)
class Daily:
    groups: ByStore  # store, product_group, date, quantity
    articles: ByStore | None  # likewise, with article and in_stock
    days: pd.DataFrame  # a row a store and date: how many `series` have a row, what they `sold`, and less returns `net`
    names: dict[str, set[str]]  # the stores, groups and articles that there are
    details: pd.DataFrame | None  # article, article_name, unit
    rows: int  # of the source that went in
    notes: tuple[Note, ...]


def sum_sales(fetched: Fetched, source: SourceSettings, by_article: bool, folder: Path | None) -> Daily:
    """A fetched row may stand for `n_rows` of the source, of which `n_empty` had no quantity."""
    groups, articles, tally = ByStore(folder), ByStore(folder) if by_article else None, Tally()
    days, details, series = [], [], 0
    names: dict[str, set[str]] = {key: set() for key in KEYS}
    sold: Counter[str] = Counter()
    for rows in fetched.rows(SALES if by_article else SALES.without(*ONLY_OF_ARTICLES)):
        rows = _named(tally.counted(rows, by_unlisted_article=source.articles is not None), source, by_article)
        of_groups = _summed(rows, SERIES, None if by_article else tally)
        groups.add(of_groups)
        days.append(_store_days(of_groups))
        series += len(numbered(of_groups, SERIES)[1])
        totals = combined(of_groups, ["product_group"], ["quantity"])
        sold.update(dict(zip(totals["product_group"], totals["quantity"], strict=True)))
        names["store"] |= names_in(of_groups["store"])
        if articles is not None:
            _refuse_odd_shares(rows, fetched.where)
            articles.add(_summed(rows, KEYS, tally))
            details.append(combined(rows, ARTICLES.names))
            names["article"] |= names_in(rows["article"])
    notes = fetched.notes + tally.notes(fetched.where, source)
    refuse_many_series(series)
    all_days, names["product_group"] = joined(days), set(sold)
    notes += tuple(note for key in KEYS for note in remarks.lookalikes(key, names[key]))
    notes += sum_notes(groups, all_days, sold)
    return Daily(groups, articles, all_days, names, joined(details) if details else None, tally.used, notes)


def _named(rows: pd.DataFrame, source: SourceSettings, by_article: bool) -> pd.DataFrame:
    stand_ins = {"store": remarks.NO_STORE, "product_group": source.ungrouped, "article": remarks.NO_ARTICLE}
    return rows.assign(**{key: filled(rows[key], stand_ins[key]) for key in (KEYS if by_article else SERIES)})


def _summed(rows: pd.DataFrame, keys: tuple[str, ...], tally: Tally | None) -> pd.DataFrame:
    """A blank is unknown in a series that writes its zeros as 0, from its first known date on. Else it is no sale."""
    shelf = ["in_stock"] if "article" in keys else []
    rows = combined(rows, [*keys, "date"], ["quantity"], shelf)
    quantity = rows["quantity"].to_numpy()
    if not (blank := np.isnan(quantity)).any():
        return rows
    series, _ = numbered(rows, keys)
    begun = np.maximum.accumulate(np.where(blank, -1, series)) == series
    unknown = blank & begun & (np.bincount(series, quantity == 0) > 0)[series]
    if tally:
        tally.counts["unknown"] += int(unknown.sum())
    told_of_shelf = blank & ~unknown & rows[shelf].notna().any(axis=1).to_numpy()
    return rows.assign(quantity=np.where(told_of_shelf, 0, quantity))[~blank | unknown | told_of_shelf]


def _store_days(rows: pd.DataFrame) -> pd.DataFrame:
    quantity = rows["quantity"].to_numpy()
    if (blank := np.isnan(quantity)).any():
        rows, quantity = rows[~blank], quantity[~blank]
    day, example = numbered(rows, ["store", "date"])
    sums = {"series": None, "sold": np.maximum(quantity, 0), "net": quantity}
    keys = {key: rows[key].array[example] for key in ("store", "date")}
    return pd.DataFrame(keys | {name: np.bincount(day, values) for name, values in sums.items()})


def _refuse_odd_shares(rows: pd.DataFrame, where: str) -> None:
    shares = rows["in_stock"].to_numpy()
    if len(odd := shares[(shares < 0) | (shares > 1)]):
        raise InputError(
            f"The in_stock of {where} holds {odd[0]:g}. It takes true or false, or the share of the period with goods "
            "on the shelf, from 0 to 1. If it counts units, leave it out: "
            'drop the column, or set source.columns.in_stock = "".'
        )

"""The stock, the open orders and the terms of supply. Only their shape is checked here: ordering judges the rest."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ...errors import InputError, ShelfcastError
from ...formats import counted
from ...settings.inputs import DELIVERIES, KEYS, STOCK, TERMS, Input
from ..chain import Note
from ..daily import SERIES
from ..rows.by_store import ByStore
from ..rows.typed import Fetched, as_text, blanks, joined
from .context import Context, columns_line, title


@dataclass(frozen=True)
class Supply:
    stock: ByStore | None = None
    deliveries: ByStore | None = None
    terms: pd.DataFrame | None = None


def read_supply(context: Context) -> Supply:
    """Without any one of them the orders would be wrong, so a fault in one costs them all; but never the forecasts."""
    try:
        stock, deliveries = (_kept(context, declared) for declared in (STOCK, DELIVERIES))
        terms = [rows for fetched in context.fetch(TERMS) for rows in _rows(fetched, TERMS, context)]
    except ShelfcastError as error:
        context.notes.append(Note("no_orders", f"No orders are made. {error}"))
        return Supply()
    return Supply(stock, deliveries, as_text(joined(terms)) if terms else None)


def _kept(context: Context, declared: Input) -> ByStore | None:
    fetched = next(context.fetch(declared), None)
    return ByStore(context.folder, _rows(fetched, declared, context)) if fetched else None


def _rows(fetched: Fetched, declared: Input, context: Context) -> Iterator[pd.DataFrame]:
    who, count = title(fetched, declared, "The"), 0
    if declared is TERMS and not set(fetched.columns) - set(KEYS):
        raise InputError(f"{who} have no column of a term. Name one or more of: {', '.join(TERMS.names[len(KEYS) :])}.")
    for rows in context.rows(fetched, declared):
        if len(rows) and declared is not TERMS:
            _refuse_unkeyed(fetched, context, who)
        if declared is DELIVERIES and (undated := int((rows["date"].isna() & (rows["quantity"] > 0)).sum())):
            raise InputError(f"{who} have no date in {counted(undated, 'row')}. Give the day on which each is due.")
        if not context.by_article and "article" in fetched.columns:
            rows = _of_groups(rows, declared).assign(article=lambda rows: blanks("text", len(rows)))
        count += len(rows)
        yield rows[declared.names]
    context.lines.append(columns_line(fetched, declared, counted(count, "row")))


def _of_groups(rows: pd.DataFrame, declared: Input) -> pd.DataFrame:
    """An article's terms are its own. A group's stock is that of its articles, and as old as their oldest count."""
    if declared is TERMS:
        return rows[rows["article"].isna()]
    if declared is DELIVERIES:
        return rows
    rows = rows[~(rows["date"] < rows.groupby(list(KEYS), dropna=False)["date"].transform("max"))]
    groups = rows.assign(on_hand=rows["on_hand"].clip(lower=0)).groupby(list(SERIES), dropna=False)
    return groups["on_hand"].sum(min_count=1).to_frame().assign(date=groups["date"].min()).reset_index()


def _refuse_unkeyed(fetched: Fetched, context: Context, who: str) -> None:
    if context.by_article and "article" not in fetched.columns:
        raise InputError(f"{who} have no article column. Add one or, to order by product group, turn articles off.")
    if not context.by_article and "article" in fetched.columns and "product_group" not in fetched.columns:
        raise InputError(f"{who} are by article, and no articles are forecast. Give --articles, or articles=True.")
    if not context.by_article and "product_group" not in fetched.columns:
        raise InputError(f"{who} have no product_group column. Add one, or order by article.")

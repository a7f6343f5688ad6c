"""A store's stock and open orders, matched to what it sells."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..sources.chain import Note
from ..sources.checks.remarks import some
from .by_row import ByRow


@dataclass(frozen=True)
class Stock(ByRow):
    """A row is an article, or a whole group."""

    group: np.ndarray
    article: np.ndarray  # None for a whole group
    on_hand: Floats  # NaN where the stock table has no row
    open_orders: np.ndarray  # lists of a date and a quantity


def match_stock(
    store: str, sold: pd.DataFrame, stock: pd.DataFrame, deliveries: pd.DataFrame
) -> tuple[Stock, Mask, list[Note]]:
    """The stock of each row of `sold`, which rows can be ordered from, and what the user should know.

    `sold` has `product_group, article, last_sale`; the article is None throughout where groups are ordered.
    """
    groups, articles = (sold[key].to_numpy(dtype=object, na_value=None) for key in ("product_group", "article"))
    last_sale = sold["last_sale"].to_numpy().astype("datetime64[D]")
    key, names = ("product_group", groups) if articles[0] is None else ("article", articles)
    noun = key.removeprefix("product_") + "s"
    # An article that moved to another group has one stock, which goes with its latest sale.
    row_of = {names[row]: row for row in np.argsort(last_sale.astype(int), kind="stable")}
    notes: list[Note] = []

    def tell(kind: str, found: list, message: str) -> None:
        if found:
            notes.append(Note(kind, f"Store {store}: {message.replace('{}', some(sorted(set(found))))}", store))

    def matched(table: pd.DataFrame, column: str, what: str) -> Iterator[tuple[int, float, date | None]]:
        given = table[key].to_numpy(dtype=object, na_value=None).tolist()
        unknown = [name or "(blank)" for name in given if name not in row_of]
        tell("unknown_article", unknown, f"the {what} {noun} that its sales lack: {{}}. They get no order.")
        days = table["date"].to_numpy().astype("datetime64[D]").tolist()
        for name, amount, day in zip(given, table[column].tolist(), days, strict=True):
            if name in row_of:
                yield row_of[name], amount, day

    counts = list(matched(stock, "on_hand", "stock lists"))
    rows = np.array([row for row, _, _ in counts], dtype=int)
    times = np.bincount(rows, minlength=len(names))
    on_hand = np.where(times > 0, np.bincount(rows, [amount for _, amount, _ in counts], len(names)), np.nan)
    counted_on = np.full(len(names), np.datetime64("NaT", "D"))
    counted_on[rows] = [day for _, _, day in counts]
    open_orders = _open_orders(names, matched(deliveries, "quantity", "open orders list"), tell)
    result = Stock(groups, articles, on_hand, open_orders)

    newest = max((day for _, _, day in counts if day), default=None)
    if not counts or (newest and (newest < last_sale).any()):
        why = f"its stock is dated {newest}, older than its sales" if counts else "the stock has no rows for it"
        message = f"Store {store} gets no orders: {why}. Give its stock at the close of its last day of sales."
        return (
            result,
            np.zeros(len(names), dtype=bool),
            [*notes, Note("old_stock" if counts else "no_stock", message, store)],
        )

    blank, old = (times > 0) & np.isnan(on_hand), counted_on < last_sale
    # Many systems leave out what is sold out. But a group with no rows at all was more likely never counted.
    in_counted_group = np.isin(groups, list({*groups[rows]})) & np.isin(np.arange(len(names)), list(row_of.values()))
    uncounted = sorted({*groups} - {*groups[rows]})
    tell("no_stock", uncounted, "the stock has no rows for these groups, so they get no orders: {}.")
    tell("no_stock", [*names[blank]], "the stock is blank for {}, so they get no order. Write 0 if there is none.")
    tell("old_stock", [*names[old]], "the stock of {} is older than their last sale, so they get no order.")
    tell("doubled_stock", [*names[times > 1]], "the stock has several rows for {}, which are added up.")
    return result, in_counted_group & ~blank & ~old, notes


def _open_orders(
    names: np.ndarray, lines: Iterator[tuple[int, float, date | None]], tell: Callable[[str, list, str], None]
) -> np.ndarray:
    by_day: list[dict[date, float]] = [defaultdict(float) for _ in names]
    unusable = []
    for row, quantity, day in lines:
        if day is None or not quantity >= 0:
            unusable.append(names[row])
        elif quantity:
            by_day[row][day] += quantity
    tell("bad_deliveries", unusable, "open orders of {} lack a date or a quantity of 0 or more, and are not counted.")
    return np.fromiter((sorted(due.items()) for due in by_day), dtype=object, count=len(names))

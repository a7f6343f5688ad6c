"""A store's stock and open orders, matched to what it sells."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Dates, Floats, Ints, Mask
from ..sources.chain import Note
from ..sources.checks.remarks import some
from .by_row import ByRow

_LATELY = 90  # days; of what has not sold for longer, no note says that the stock lacks it


@dataclass(frozen=True)
class Sold:
    group: np.ndarray
    article: np.ndarray  # None throughout where groups are ordered
    last_sale: Dates  # NaT if there is none


@dataclass(frozen=True)
class Stock(ByRow):
    """A row is an article, or a whole group."""

    group: np.ndarray
    article: np.ndarray  # None for a whole group
    on_hand: Floats  # NaN where the stock table has no row
    open_orders: np.ndarray  # lists of a date and a quantity


def match_stock(
    store: str, sold: Sold, stock: pd.DataFrame, deliveries: pd.DataFrame, first_day: date
) -> tuple[Stock, Mask, list[Note]]:
    """The stock of each row of `sold`, which rows can be ordered from, and what to tell the user."""
    groups, articles, last_sale = sold.group, sold.article, sold.last_sale
    by_group, last_trade = articles[0] is None, np.fmax.reduce(last_sale)
    names, notes = groups if by_group else articles, []

    def tell(kind: str, found: np.ndarray, message: str) -> None:
        if len(found):
            listed = some(sorted({name or "(blank)" for name in found}))
            notes.append(Note(kind, f"Store {store}: {message.format(listed)}", store))

    def matched(table: pd.DataFrame, column: str, what: str) -> tuple[Ints, Floats, Dates]:
        given = texts(table["product_group"]), texts(table["article"])
        rows = _rows_of(groups, articles, *given)
        unknown = given[not by_group][rows < 0]
        tell(
            "unknown_article", unknown, what + " {}, which its sales lack or have in several groups. They get no order."
        )
        return rows[rows >= 0], table[column].to_numpy(dtype=float)[rows >= 0], _days(table["date"])[rows >= 0]

    rows, amounts, dates = _newest(*matched(stock, "on_hand", "the stock lists"), first_day)
    times, counted_on = np.bincount(rows, minlength=len(names)), np.full(len(names), np.datetime64("NaT", "D"))
    counted_on[rows] = dates
    on_hand = np.where(times > 0, np.bincount(rows, amounts, len(names)), np.nan)
    due_rows, due, due_on = matched(deliveries, "quantity", "the open orders list")
    tell("bad_deliveries", names[due_rows[~(due >= 0)]], "open orders of {} are negative or blank, and do not count.")
    result = Stock(groups, articles, on_hand, _by_row(len(names), due_rows, due, due_on))

    if not len(rows) or (dates < last_trade).all():
        kind, why = "no_stock", "the stock has no rows for it"
        if len(rows):
            kind, why = "old_stock", f"its stock is dated {dates.max()}, older than its sales"
        message = f"Store {store} gets no orders: {why}. Give its stock at the close of its last day of sales."
        return result, np.zeros(len(names), dtype=bool), [*notes, Note(kind, message, store)]

    blank, old = (times > 0) & np.isnan(on_hand), counted_on < last_sale
    # Many systems leave out what is sold out. But a group with no rows at all was more likely never counted.
    counted = np.asarray(pd.Index(groups).isin(groups[rows]))
    lately = last_sale > last_trade - _LATELY
    tell("no_stock", groups[~counted & lately], "the stock has no rows for these groups, so they get no orders: {}.")
    tell("no_stock", names[counted & lately & (times == 0)], "the stock has no row for {}. It is taken as 0.")
    tell("no_stock", names[blank], "the stock is blank for {}, so they get no order. Write 0 if there is none.")
    tell("old_stock", names[old], "the stock of {} is older than their last sale, so they get no order.")
    newer = (
        f"the stock of {{}} is dated after {first_day}, the day after its last sales, but is taken for that morning's."
    )
    tell("new_stock", names[counted_on > np.datetime64(first_day)], f"{newer} Load the sales in between.")
    tell("doubled_stock", names[(times > 1) & (not by_group)], "the stock has several rows for {}, which are added up.")
    return result, counted & ~blank & ~old, notes


def texts(column: pd.Series) -> np.ndarray:
    return column.astype("str").to_numpy(dtype=object, na_value=None)


def _days(column: pd.Series) -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def _newest(rows: Ints, amounts: Floats, dates: Dates, first_day: date) -> tuple[Ints, Floats, Dates]:
    """Of several counts, the last one up to the first morning forecast, or else the first after it."""
    days = np.nan_to_num((dates - np.datetime64(first_day)) / np.timedelta64(1, "D"))
    distance = np.where(days > 0, days + 1e6, -days)
    nearest = np.full(rows.max(initial=0) + 1, np.inf)
    np.minimum.at(nearest, rows, distance)
    kept = distance == nearest[rows]
    return rows[kept], amounts[kept], dates[kept]


def _rows_of(groups: np.ndarray, articles: np.ndarray, their_groups: np.ndarray, theirs: np.ndarray) -> Ints:
    """-1 where there is none. An article's code is enough, unless two groups use it."""
    by_pair = {pair: row for row, pair in enumerate(zip(groups, articles, strict=True))}
    uses = Counter(articles)
    by_code = {article: row for row, article in enumerate(articles) if article is not None and uses[article] == 1}
    pairs = zip(their_groups, theirs, strict=True)
    return np.array([by_pair.get(pair, by_code.get(pair[1], -1)) for pair in pairs], dtype=int)


def _by_row(count: int, rows: Ints, quantities: Floats, dates: Dates) -> np.ndarray:
    by_day: list[dict[date, float]] = [defaultdict(float) for _ in range(count)]
    for row, quantity, day in zip(rows, quantities, dates.tolist(), strict=True):
        if quantity > 0:
            by_day[row][day] += quantity
    return np.fromiter((sorted(due.items()) for due in by_day), dtype=object, count=count)

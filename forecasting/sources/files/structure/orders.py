"""Orders and receipts that take several rows, of which only one has the order's own cells."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Ints, Mask
from ...columns.contents import Heading
from ...columns.headers import means, mentions, rank
from ...columns.vocabulary import written
from ...columns.voids import flagged_by, is_moment, is_status
from ..cells import Column, any_of, count_distinct, shown
from ..journal import Journal
from .blanks import last_filled
from .contents import day_identities
from .plan import Plan
from .totals import LABEL

_FIRST_COLUMNS = 5  # in which an order's number is looked for under any header
_MOST_LINES = 10  # of the average order; longer runs of one value are a day's or a till's


@dataclass(frozen=True)
class Orders:
    of_row: Ints  # a number for each row of the sheet
    named: bool  # the header says so; else the column only behaves like an order's number


def find_orders(plan: Plan, rows: Ints) -> Orders | None:
    """None if there are none, or if they would change nothing."""
    if plan.across or not len(rows) or "date" not in plan.roles:
        return None
    if all(heading.holds.filled == 1 for heading in (*_keys(plan), *plan.filters)) and not _fates(plan):
        return None
    sheet, others = plan.sheet, [h for h in (*plan.unused, *plan.filters) if not h.holds.empty]
    numbered = [h for h in others if h.holds.match(r"\S*\d") and not h.holds.in_cents and not h.holds.match(r".*:")]
    named = [h for h in others if rank(h.name, "order") is not None and not h.holds.in_cents]
    named += [h for h in numbered if h.holds.match(r"#") or means(h.name, "name")]
    unnamed = [h for h in numbered if h.place < _FIRST_COLUMNS and (h.holds.numbers or not h.holds.dates)]
    dates = sheet.columns[plan.roles["date"].place].take(rows)
    for heading in sorted(named, key=lambda heading: -heading.holds.filled)[:1] or unnamed:
        column = sheet.columns[heading.place].take(rows)
        filled, ids = column.filled(), column.identities()
        goes_on = ~filled & ~dates.filled() & _are_lines(plan, rows)
        starts = ~goes_on & (~filled | (ids != np.roll(ids[last_filled(~goes_on)], 1)))
        starts[0] = True
        numbers, count = np.cumsum(starts), int(starts.sum())
        if not named and (count != len(np.unique(ids[filled])) or not 3 <= count < len(rows) <= _MOST_LINES * count):
            continue
        if named and filled.all() and _is_unique(plan, rows, ids):  # so its lines may lie anywhere
            numbers = ids
        of_row = np.zeros(len(sheet), np.int32)
        of_row[rows] = numbers
        return Orders(of_row, bool(named))
    return None


def _keys(plan: Plan) -> list[Heading]:
    return [plan.roles[name] for name in ("date", "store") if name in plan.roles]


def _fates(plan: Plan) -> list[Heading]:
    return [heading for heading in plan.unused if is_status(heading.name) or flagged_by(heading.name)]


def _are_lines(plan: Plan, rows: Ints) -> Mask:
    """Sums, which have no article or say `Total`, must not pass for lines."""
    goods = plan.cells([plan.roles[name] for name in ("product_group", "article") if name in plan.roles], rows)
    sums = any_of((key.matches(LABEL) & ~key.matches(r"(?i)^total \pL") for key in goods), len(rows))
    return any_of((key.filled() for key in goods), len(rows)) & ~sums


def _is_unique(plan: Plan, rows: Ints, ids: np.ndarray) -> bool:
    """Many tills begin their numbers anew each day, or in each store."""
    for name in {"date", "store"} & set(plan.roles):
        column = plan.sheet.columns[plan.roles[name].place].take(rows)
        filled = column.filled()
        own, count = (day_identities(column) if name == "date" else column.identities())[filled], int(filled.sum())
        if count_distinct([ids[filled], own], count) > count_distinct([ids[filled]], count):
            return False
    return True


def with_order_cells(plan: Plan, rows: Ints, orders: Orders, journal: Journal) -> Plan:
    """Each line gets the date, the store and the status of its order."""
    columns, numbers = list(plan.sheet.columns), orders.of_row[rows]
    keys, has_goods = _keys(plan), {"product_group", "article"} & set(plan.roles)
    lines = _are_lines(plan, rows) if has_goods else np.ones(len(rows), bool)
    for heading in [*keys, *plan.filters, *_fates(plan)]:
        column = columns[heading.place]
        filled = column.filled()[rows]
        if filled.all() or not filled.any():
            continue
        if not (orders.named and heading in keys) and not _is_of_order(heading, column, rows[filled], orders, numbers):
            continue
        own = np.full(numbers.max() + 1, -1, np.int32)
        own[numbers[filled][::-1]] = column.codes[rows[filled]][::-1]
        if (blank := ~filled & lines & (own[numbers] >= 0)).any():
            codes = column.codes.copy()
            codes[rows[blank]] = own[numbers[blank]]
            columns[heading.place] = replace(column, codes=codes)
            journal.say("Taken from the first line of each order", shown(heading.name))
    return replace(plan, sheet=replace(plan.sheet, columns=columns))


def _is_of_order(heading: Heading, column: Column, filled: Ints, orders: Orders, numbers: Ints) -> bool:
    """No order has the cell twice. A rare mark may still be of one line, unless it tells of the order's fate."""
    having = len(np.unique(orders.of_row[filled]))
    if having < len(filled) or mentions(heading.name, "line article"):
        return False
    fate = is_status(heading.name) or is_moment(column[filled[0]]) or mentions(heading.name, "order store location")
    return fate or mentions(heading.name, "called_off") or having == len(np.unique(numbers))


def other_than_lines(plan: Plan, rows: Ints) -> Mask:
    """Some tills write a row for the receipt and for each payment, and mark the lines among them."""
    marks = [spelling for word in written("sale_line") for spelling in (word, word.title(), word.capitalize())]
    for heading in plan.unused:
        if heading.holds.text and (lines := plan.sheet.columns[heading.place].among(marks)[rows]).any():
            return ~lines
    return np.zeros(len(rows), bool)

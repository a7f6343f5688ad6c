"""Rows that are marked as cancelled, refunded or returned, and have no minus."""

from dataclasses import replace

import numpy as np

from ....arrays import Ints, Mask
from ...checks.remarks import some
from ...columns.contents import Heading
from ...columns.questions import answers, quoted
from ...columns.voids import KIND, MARKS, counted_as_sales, flagged_by, is_moment, is_status, mark_of
from ..cells import EXACT, Column, any_of, shown, stacked
from ..journal import Journal
from ..request import Request
from .orders import Orders
from .plan import Plan
from .sum_rows import row_amounts

_MOST_KINDS = 50  # of values in a column that tells the kind of a row, unless its header says that it does


def without_voids(
    plan: Plan, rows: Ints, orders: Orders | None, request: Request, journal: Journal
) -> tuple[Plan, Mask]:
    """The plan with any returns given their minus, and which rows to leave out. What is not sure is only reported."""
    gone, back = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    marked = {heading: marks for heading in plan.unused if (marks := _marks(plan, rows, heading))}
    if request.format.voids == "count" or not marked:
        return plan, gone
    amounts = np.array(row_amounts(plan, rows)) if plan.values else np.ones((1, len(rows)))
    plus, minus = (amounts > 0).any(axis=0), (amounts < 0).any(axis=0)
    # An order that has a line with a minus has been put right already.
    open_ = plus & ~np.isin(orders.of_row[rows], orders.of_row[rows[minus]]) if orders else plus
    for heading, marks in marked.items():
        cancelled, refunded, reversal = (marks[mark] for mark in MARKS)
        if request.format.voids == "deduct":
            gone, back = gone | ((cancelled | refunded) & open_), back | (reversal & plus)
        elif _tells_fate(heading, orders):
            # Where other rows have a minus, they may be these very refunds.
            gone |= open_ & ((cancelled & ~(cancelled & minus).any()) | (refunded & ~minus.any()))
    for heading, marks in marked.items():
        left = ((marks["cancelled"] | marks["refunded"]) & open_ | marks["reversal"] & plus) & ~gone & ~back
        if left.any():
            _doubt(plan, rows, heading, rows[left], request, journal)
    if "quantity" not in plan.roles:
        return plan, gone | back
    return _with_minus(plan, rows[back & ~gone], journal), gone


def _marks(plan: Plan, rows: Ints, heading: Heading) -> dict[str, Mask] | None:
    column = plan.sheet.columns[heading.place]
    telling = flagged_by(heading.name) or is_status(heading.name)
    if not telling and not (heading.holds.text and len(column.values) <= _MOST_KINDS):
        return None
    # Under `Returns`, a 1 among other numbers is a count and no mark.
    if heading.holds.numbers and column.matches(r"[2-9]|\d\d")[rows].any():
        return None
    said = np.array([mark_of(heading.name, text) for text in column.values.to_pylist()], object)
    marks = {mark: (said == mark)[column.codes[rows]] for mark in MARKS}
    return marks if any_of(marks.values(), len(rows)).any() else None


def _tells_fate(heading: Heading, orders: Orders | None) -> bool:
    """A status, a time or a mark on an order says what became of a sale. A lone `Void` may as well undo another."""
    of_order = bool(orders and orders.named and flagged_by(heading.name))
    return is_status(heading.name) or of_order or (heading.holds.dates or any(map(is_moment, heading.holds.cells)))


def _doubt(plan: Plan, rows: Ints, heading: Heading, marked: Ints, request: Request, journal: Journal) -> None:
    column = plan.sheet.columns[heading.place]
    found = counted_as_sales(f"first: {plan.sheet.place(marked[0])}", heading.name, column[marked[0]], len(marked))
    kinds = some([shown(text) for text in sorted(column.take(rows).values.to_pylist()) if text])
    journal.doubt(
        KIND,
        f"{found} The column holds {kinds}. To leave voids out and take returns off, or to count them all, "
        f"{request.advice('voids', quoted('deduct'), quoted('count'))}.",
        answers(f"{request.section}.voids", "deduct", "count"),
    )


def _with_minus(plan: Plan, rows: Ints, journal: Journal) -> Plan:
    if not len(rows):
        return plan
    columns, place = list(plan.sheet.columns), plan.roles["quantity"].place
    both = stacked([columns[place], columns[place].take(rows).replaced(rf"^({EXACT}?)\+?", r"\1-")])
    codes = both.codes[: len(plan.sheet)].copy()
    codes[rows] = both.codes[len(plan.sheet) :]
    columns[place] = Column(codes, both.values, both.untrimmed)
    journal.say("Returns given a minus", f"{len(rows):,} (first: {plan.sheet.place(rows[0])})")
    return replace(plan, sheet=replace(plan.sheet, columns=columns))

"""Which rows under the header are data, and which are empty, repeated headers, remarks or sums."""

import numpy as np

from ....arrays import Ints, Mask
from ....errors import InputError
from ....formats import counted
from ...columns.contents import Heading
from ..cells import any_of, count_distinct, shown
from ..journal import Journal
from ..request import Request
from ..values.numbers import looks_like_number
from .blanks import filled_down, refuse_outline
from .contents import dated_cells
from .orders import find_orders, other_than_lines, with_order_cells
from .outline import refuse_compact, unfolded
from .plan import Plan
from .shape import refuse_stray_cells, repeated_headers
from .sum_rows import bare_sums, dated_sums, labelled_sums
from .voids import without_voids

_SUMS = "subtotals and totals"


def data_rows(plan: Plan, request: Request, journal: Journal) -> tuple[Plan, Ints]:
    """The rows to read, and the plan with any blanks filled from above."""
    sheet = plan.sheet
    filled = sheet.filled()
    journal.leave_out("above the header", sheet, np.flatnonzero(filled[: max(plan.header_row, 0)]))
    rows = np.arange(plan.header_row + 1, np.flatnonzero(filled)[-1] + 1, dtype=np.int32)

    def leave_out(reason: str, mask: Mask) -> Ints:
        journal.leave_out(reason, sheet, rows[mask])
        return rows[~mask]

    date = plan.roles.get(request.main_date.name) if request.main_date else None
    if request.is_sales and not date and not plan.across and len(gaps := rows[~filled[rows]]):
        journal.doubt("gaps", f"{sheet.place(gaps[0])}, is empty. With no dates, the values after it move up.")
    rows = leave_out("empty", ~filled[rows])
    rows = leave_out("repeated headers", repeated_headers(plan, rows))
    orders = find_orders(plan, rows) if request.is_sales else None
    if request.is_sales and request.format.fill_down is not False:
        plan = with_order_cells(plan, rows, orders, journal) if orders else plan
        rows = leave_out("receipts' own rows and payments", other_than_lines(plan, rows))
        plan, headings = unfolded(plan, rows, date, journal)
        rows = leave_out("headings of the rows below", headings)
    if date or plan.across or "quantity" in plan.roles:
        rows = leave_out(_SUMS, labelled_sums(plan, rows, date, request))
        remarks = _remarks(plan, rows, date)
        _doubt_remarks(plan, rows, remarks, request, journal)
        rows = leave_out("remarks", remarks)
    plan = filled_down(plan, rows, date, request, journal)
    if date:
        rows = leave_out(_SUMS, bare_sums(plan, rows, date, request))
    if request.is_sales and len(rows):
        refuse_compact(plan, rows, request)
        rows = leave_out(_SUMS, dated_sums(plan, rows, date, request))
        refuse_outline(plan, rows, date, request)
    refuse_stray_cells(plan, rows, journal)
    if request.is_sales and len(rows):
        plan, voids = without_voids(plan, rows, orders, request, journal)
        rows = leave_out("cancelled or refunded", voids)
    return plan, rows


def _remarks(plan: Plan, rows: Ints, date: Heading | None) -> Mask:
    """Rows with no date and no number, such as `Printed by the till`."""
    remarks = ~dated_cells(plan.sheet.columns[date.place].take(rows)) if date else np.ones(len(rows), bool)
    if values := plan.values:
        for heading in values:
            column = plan.sheet.columns[heading.place].take(rows[remarks])
            remarks[remarks] = ~column.matches(r"\d") if date is None else ~column.satisfies(looks_like_number)
    if date and plan.keys and values:  # a row with every cell filled is a sale, however garbled
        cells = plan.cells([date, *plan.keys, values[0]], rows[remarks])
        remarks[remarks] = any_of((~column.filled() for column in cells), int(remarks.sum()))
    if date is None or not values:
        filled = sum(column.filled().astype(int) for column in plan.cells(list(plan.roles.values()), rows[remarks]))
        remarks[remarks] = filled <= 1
    if date is None and not plan.across:  # in a lone series, only what follows the last number
        remarks[: np.flatnonzero(~remarks).max(initial=-1)] = False
    return remarks


def _doubt_remarks(plan: Plan, rows: Ints, remarks: Mask, request: Request, journal: Journal) -> None:
    places = np.flatnonzero(remarks[: np.flatnonzero(~remarks).max(initial=0)])
    if not len(places):
        return
    text = shown(" ".join(filter(None, plan.sheet.rows(rows[places[:1]])[0])))
    found = f"{plan.sheet.place(rows[places[0]])}, stands among the data with no date or quantity: {text}"
    named = {*plan.roles, plan.across_role}
    lacking = request.is_sales and not ("store" in named and named & {"product_group", "article"})
    if plan.layout == "dates_across":  # there, a name without numbers may be a group that sold nothing
        data = rows[~remarks]
        if count_distinct([key.codes for key in plan.cells(plan.keys, data)], len(data)) == len(data):
            return
    if lacking and places[0] == 0 and len(places) > 1 and places[-1] >= len(places):
        raise InputError(f"{found}. If such rows name the store or group of those below, give that a column instead.")
    journal.doubt("remarks", f"{found}. Left out: {counted(len(places), 'such row')}.")

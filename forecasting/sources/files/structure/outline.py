"""Reports that name a store, group or date in a row of its own, above the rows that belong to it."""

from dataclasses import replace

import numpy as np

from ....arrays import Floats, Ints, Mask
from ....errors import InputError
from ...columns.contents import Heading
from ...columns.questions import quoted
from ..cells import any_of, shown
from ..journal import Journal
from ..request import Request
from ..values.numbers import both_readings
from .blanks import last_filled
from .contents import dated_cells
from .plan import Plan
from .sum_rows import row_amounts
from .totals import LABEL, is_close

_DATES, _ROWS = 60, 50_000  # as many as are looked at for a sum that leads its rows


def unfolded(plan: Plan, rows: Ints, date: Heading | None, journal: Journal) -> tuple[Plan, Mask]:
    """The plan with each heading written into the rows below it, and which rows the headings are."""
    sheet, headings = plan.sheet, np.zeros(len(rows), bool)
    levels = sorted([*plan.keys, *([date] if date else [])], key=lambda heading: heading.place)
    if len(levels) < 2 or not len(rows) or (detail := sheet.columns[levels[-1].place].filled()[rows])[0]:
        return plan, headings
    depth = np.full(len(rows), -1, np.int8)
    for number, level in enumerate(levels):
        depth[sheet.columns[level.place].filled()[rows]] = number
    columns = list(sheet.columns)
    for number, level in enumerate(levels[:-1]):
        column = columns[level.place]
        own = (depth == number) & np.append(depth[1:] > number, False)
        if level is date:
            own &= dated_cells(column.take(rows))
        if not own[: detail.argmax()].any() or column.filled()[rows[detail]].any():
            continue
        own = _proven(plan, rows, own, detail)
        codes = column.codes.copy()
        codes[rows[detail]] = codes[rows[last_filled(own)[detail]]]
        columns[level.place] = replace(column, codes=codes)
        journal.say("Blanks filled from above", shown(level.name))
        headings |= own
    return replace(plan, sheet=replace(sheet, columns=columns)), headings


def _proven(plan: Plan, rows: Ints, headings: Mask, detail: Mask) -> Mask:
    """Headings have no numbers, or else each is the sum of its rows, and one without is a remark such as `Page 2`."""
    readings = row_amounts(plan, rows)
    summed = headings & ~np.isnan(readings).all(axis=0)
    if not summed.any():
        return headings
    places = np.flatnonzero(summed)
    counted = detail & ~any_of((key.matches(LABEL) for key in plan.cells(plan.keys, rows)), len(rows))
    agrees = any_of(
        (
            is_close(amounts[places], np.add.reduceat(np.nan_to_num(amounts) * below, places))
            for amounts in readings
            for below in (detail, counted)
        ),
        len(places),
    )
    if not agrees.all():
        raise InputError(
            f"{plan.sheet.place(rows[places[agrees.argmin()]])}, heads the rows below it, but is not their sum. "
            "Save the report as a plain table, with the date, store and group in every row."
        )
    return summed


def refuse_compact(plan: Plan, rows: Ints, request: Request) -> None:
    """A pivot table's compact form has stores and their groups in one column, so that every sale stands twice."""
    labels = request.format.total_labels
    if plan.layout != "dates_across" or not plan.keys or labels == ():
        return
    names = plan.cells(plan.keys, rows)
    sums = any_of((key.among(labels) if labels else key.matches(LABEL) | ~key.filled() for key in names), len(rows))
    # A name such as `Total Care` is no sum, so only those that end the table are set aside.
    rows = rows[~sums] if labels else rows[: np.flatnonzero(~sums).max(initial=-1) + 1]
    if len(rows) < 3 or (not labels and sums[0]):
        return
    cells = np.nan_to_num([both_readings(column) for column in plan.cells(plan.across[-_DATES:], rows[:_ROWS])])
    if any(_sums_lead(cells[:, reading].T) for reading in range(2)):
        name = plan.sheet.columns[plan.keys[-1].place][rows[0]]
        raise InputError(
            f"{plan.sheet.place(rows[0])}, {shown(name)}, is the sum of the rows below it, so that sales would count "
            "twice. Give stores and groups a column each (in a pivot table, the tabular form). Or, to leave such rows "
            f"out or to keep them, {request.advice('total_labels', f'[{quoted(name)}, ...]', '[]')}."
        )


def _sums_lead(table: Floats) -> bool:
    """Whether the first row adds up two or more that follow it, on enough dates to rule out chance."""
    running, parts = np.cumsum(table[1:], axis=0), np.cumsum(table[1:].any(axis=1))
    agrees = np.isclose(running, table[0], rtol=1e-6).all(axis=1)
    return len(np.unique(table[0][table[0] != 0])) >= 3 and bool((agrees & (parts >= 2)).any())

"""Blank dates, stores and groups that mean "as above"."""

from dataclasses import replace

import numpy as np

from ....arrays import Ints
from ...columns.contents import Heading
from ..cells import Column, any_of, count_distinct, shown
from ..journal import Journal
from ..request import Request
from .plan import Plan
from .sum_rows import blanks_are_sums
from .totals import LABEL


def filled_down(plan: Plan, rows: Ints, date: Heading | None, request: Request, journal: Journal) -> Plan:
    """Merged cells are always filled, and other blanks if the user says so."""
    sheet, columns = plan.sheet, list(plan.sheet.columns)
    for heading in [*([date] if date else []), *plan.keys]:
        column = columns[heading.place]
        codes = column.codes.copy() if heading.place in sheet.merged or request.format.fill_down else column.codes
        for span in sheet.merged.get(heading.place, ()):
            codes[span.start : span.stop] = codes[min(span.start, len(codes)) - 1]
        # A subtotal leaves its last name blank too, and filled in it would count as a sale.
        so_far = replace(plan, sheet=replace(sheet, columns=columns))
        if request.format.fill_down and not (
            [heading] == plan.keys[-1:] and blanks_are_sums(so_far, rows, date, heading)
        ):
            sums = any_of((key.matches(LABEL) for key in plan.cells(plan.keys, rows)), len(rows))
            blank = ~replace(column, codes=codes).filled()[rows] & (~sums | (heading is date))
            codes[rows] = codes[rows][last_filled(~blank)]
        if (codes != column.codes).any():
            journal.say("Blanks filled from above", shown(heading.name))
            columns[heading.place] = replace(column, codes=codes)
    return replace(plan, sheet=replace(sheet, columns=columns))


def refuse_outline(plan: Plan, rows: Ints, date: Heading | None, request: Request) -> None:
    """A pivot table names a store once, above its rows. Read as it stands, most sales would have no store."""
    if request.format.fill_down is not None:
        return
    for heading in plan.keys:
        column = plan.sheet.columns[heading.place]
        filled = column.filled()[rows]
        if len(rows) < 4 or not filled[0] or filled.mean() > 0.6:
            continue
        codes = column.codes[rows]
        if (filled[1:] & (codes[1:] == codes[:-1])).any():
            continue
        others = [cells.codes for cells in _other_keys(plan, rows, date, heading)]
        if count_distinct([codes[last_filled(filled)], *others], len(rows)) == len(rows):
            raise request.undecided(
                f"{plan.sheet.place(rows[filled.argmin()])}, and many more have a blank in column "
                f"{shown(heading.name)}. It may mean 'as above', or that there is none.",
                *("fill_down", True, False),
            )


def _other_keys(plan: Plan, rows: Ints, date: Heading | None, heading: Heading) -> list[Column]:
    columns = plan.cells([other for other in (date, *plan.keys) if other and other is not heading], rows)
    return [replace(column, codes=column.codes[last_filled(column.filled())]) for column in columns]


def last_filled(filled: np.ndarray) -> Ints:
    return np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))

"""The rows of a sheet that are sums of its other rows."""

import numpy as np

from ....arrays import Floats, Ints, Mask
from ....formats import counted
from ...columns.contents import Heading
from ..cells import Column, any_of, shown
from ..request import Request
from ..values.numbers import both_readings
from .contents import dated_cells
from .plan import Plan
from .totals import LABEL, Rows, find_labels, is_close, is_total_word, sums_among


def labelled_sums(plan: Plan, rows: Ints, date: Heading | None, request: Request) -> Mask:
    """Rows that say `Total` and have no date."""
    sums = np.zeros(len(rows), bool)
    if date is None:
        return sums
    undated = ~dated_cells(plan.sheet.columns[date.place].take(rows))
    rows = rows[undated]
    labelled = plan.sheet.columns[date.place].take(rows).matches(LABEL)
    # Where a blank date means "as above", such rows are judged with the dated ones.
    if not (request.format.fill_down or date.place in plan.sheet.merged):
        cells = plan.cells([*plan.keys, *plan.unused], rows)
        lacking = any_of((~key.filled() for key in cells[: len(plan.keys)]), len(rows)) | (not plan.keys)
        labelled |= any_of((c.satisfies(is_total_word) | (c.matches(LABEL) & lacking) for c in cells), len(rows))
    sums[undated] = labelled
    return sums


def row_amounts(plan: Plan, rows: Ints) -> list[Floats]:
    """Each row's sum under either decimal mark, and NaN if it has no number."""
    sums = [np.full(len(rows), np.nan) for _ in range(2)]
    for column in plan.cells(plan.values, rows):
        for total, numbers in zip(sums, both_readings(column), strict=True):
            total[:] = np.where(np.isnan(total), numbers, total + np.nan_to_num(numbers))
    return sums


def bare_sums(plan: Plan, rows: Ints, date: Heading, request: Request) -> Mask:
    """Rows without a date or a label are sums if they add up, and otherwise a fault."""
    bare = ~plan.sheet.columns[date.place].filled()[rows]
    if not bare.any():
        return bare
    adds_up = np.zeros(int(bare.sum()), bool)
    keys = plan.cells(plan.keys, rows[bare])
    complete = ~any_of([~key.filled() | key.matches(LABEL) for key in keys], len(adds_up)) & bool(keys)
    for amounts in row_amounts(plan, rows):
        running, seen = np.cumsum(np.nan_to_num(amounts) * ~bare)[bare], np.cumsum(~bare)[bare]
        adds_up |= is_close(amounts[bare], running) & (seen > 1)
        adds_up |= is_close(amounts[bare], np.diff(running, prepend=0)) & (np.diff(seen, prepend=0) > 1)
    if (faults := complete | ~adds_up).any():
        raise request.undecided(
            f"{plan.sheet.place(rows[bare][faults][0])}, has no date in column {shown(date.name)} "
            f"({counted(int(faults.sum()), 'such row')} in all). Fill it in or remove the row.",
            *("fill_down", True),
            purpose="read a blank as 'as above'",
        )
    return bare


def blanks_are_sums(plan: Plan, rows: Ints, date: Heading | None, key: Heading) -> bool:
    """Whether the rows that leave this name blank add up the others."""
    names = plan.cells(plan.keys, rows)
    labels = find_labels(names, len(names))
    blanks = [label for label in labels if not label.text and plan.keys[label.column] is key]
    return bool(blanks) and set(blanks) <= set(sums_among(labels, _table(plan, rows, date, names)))


def _table(plan: Plan, rows: Ints, date: Heading | None, names: list[Column]) -> Rows:
    dates = plan.sheet.columns[date.place].identities()[rows] if date else np.zeros(len(rows), np.int32)
    amounts = row_amounts(plan, rows) if plan.values else [np.ones(len(rows))]
    return Rows(dates, names, len(plan.keys), amounts, len(plan.across) > 1)


def dated_sums(plan: Plan, rows: Ints, date: Heading | None, request: Request) -> Mask:
    keys = plan.keys
    headings = [*keys, *(heading for heading in plan.unused if not (heading.holds.numbers or heading.holds.dates))]
    names = plan.cells(headings, rows)
    if request.format.total_labels is not None:
        return any_of([column.among(request.format.total_labels) for column in names], len(rows))
    sums = np.zeros(len(rows), bool)
    if not (labels := find_labels(names, len(keys))):
        return sums
    for label in sums_among(labels, _table(plan, rows, date, names)):
        sums[label.rows] = True
    for label in labels:
        if label.plain and not sums[label.rows].all():
            raise request.undecided(
                f"{plan.sheet.place(rows[label.rows[0]])}, has {shown(label.text)} in column "
                f"{shown(headings[label.column].name)}, but such rows are not the sums of the others.",
                *(
                    "total_labels",
                    sorted({other.text for other in labels if other.plain or sums[other.rows].all()}),
                    [],
                ),
                purpose="leave them out, or to keep them",
            )
    return sums

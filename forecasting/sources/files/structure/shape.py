"""Rows that do not have the shape of the header."""

from functools import partial

import numpy as np

from ....arrays import Ints, Mask
from ....errors import InputError
from ....formats import counted
from ...columns.headers import is_same
from ..cells import any_of, shown
from ..journal import Journal
from .contents import dated_cells
from .plan import Plan


def repeated_headers(plan: Plan, rows: Ints) -> Mask:
    """A later header that differs from the first begins another table, whose columns would be read wrong."""
    sheet = plan.sheet
    named = [heading for heading in (*plan.roles.values(), *plan.across) if not heading.blank]
    if plan.header_row < 0 or not named:
        return np.zeros(len(rows), bool)
    header = sheet.rows(np.array([plan.header_row]))[0]
    words = [header[heading.place] for heading in plan.roles.values() if header[heading.place]]
    words += [spelling for word in words for spelling in (word.lower(), word.upper(), word.title())]
    hits = sum(sheet.columns[heading.place].among(words)[rows].astype(np.int8) for heading in plan.roles.values())
    repeats = np.zeros(len(rows), bool) | (hits >= max(1, min(2, len(set(map(str.lower, words))))))
    if date := plan.roles.get("date"):
        repeats[repeats] = ~dated_cells(sheet.columns[date.place].take(rows[repeats]))
    for heading in named:
        first = header[heading.place]
        cells = sheet.columns[heading.place].take(rows[repeats])
        if not (same := cells.satisfies(partial(is_same, name=first))).all():
            raise InputError(
                f"{sheet.place(rows[repeats][same.argmin()])}, is a second header, with {shown(cells[same.argmin()])} "
                f"where the first has {shown(first)}. Save each table as a file or sheet of its own."
            )
    return repeats


def refuse_stray_cells(plan: Plan, rows: Ints, journal: Journal) -> None:
    """A separator too many or too few in a row shifts its values into other columns."""
    sheet = plan.sheet
    if sheet.widths is None or not len(rows):
        return
    widths = sheet.widths[rows]
    expected = int(sheet.widths[plan.header_row] if plan.header_row >= 0 else np.median(widths))
    named = 1 + max((h.place for h in (*plan.roles.values(), *plan.values, *plan.unused) if not h.blank), default=0)
    beyond = sheet.columns[named if plan.header_row >= 0 else expected :]
    if (long := (widths > expected) & any_of((column.filled()[rows] for column in beyond), len(rows))).any():
        raise InputError(
            f"{sheet.place(rows[long][0])}, has {widths[long][0]} cells, and the header has {expected} "
            f"({counted(int(long.sum()), 'such row')} in all). Put quotes around any value that holds the separator."
        )
    if not plan.across and (short := widths < min(named, np.median(widths))).any():
        journal.doubt(
            "short_rows",
            f"{sheet.place(rows[short][0])}, has {counted(int(widths[short][0]), 'cell')}, and the header has "
            f"{expected} ({counted(int(short.sum()), 'such row')} in all). The last cells are read as empty. "
            "Check that the file is not cut off.",
        )

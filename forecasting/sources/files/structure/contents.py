"""What a column holds, judged by a sample of its cells."""

from collections.abc import Callable

import numpy as np

from ....arrays import Mask
from ...columns.contents import Contents
from ..cells import Column
from ..values.date_forms import looks_like_date, possible_days
from ..values.numbers import is_missing, looks_like_number, looks_like_switch
from .totals import LABEL, names_a_total

_SAMPLE = 100


def judge(column: Column, header_row: int) -> Contents:
    first = header_row + 1
    rows = np.flatnonzero(column.filled()[first:]) + first
    header = column[header_row] if header_row >= 0 else None

    def is_value(text: str) -> bool:
        return text != header and not is_missing(text) and not names_a_total(text)

    def mostly(test: Callable[[str], bool]) -> bool:
        return bool(sample) and 2 * sum(map(test, sample)) >= len(sample)

    sample = list(filter(is_value, column.texts(rows[:: len(rows) // _SAMPLE + 1 | 1])))
    dates = mostly(looks_like_date)
    numbers = mostly(lambda text: looks_like_number(text) and not (dates and text.count(".") > 1))
    evenly = np.arange(first, len(column), len(column) // _SAMPLE + 1 | 1)
    cells = tuple(text if is_value(text) else "" for text in column.texts(evenly))
    return Contents(
        not sample,
        dates,
        numbers,
        mostly(looks_like_switch),
        len(rows) / max(len(column) - first, 1),
        np.count_nonzero(np.bincount(column.codes[rows])) / max(len(rows), 1),
        cells,
        tuple(map(possible_days, cells)) if dates else (),
    )


def dated_cells(column: Column) -> Mask:
    """The cells that are meant as dates, whether or not they can be read."""
    dated = column.matches(r"^(?:\d{1,4}[-./]\d|\d{5})") & ~column.matches(LABEL)
    dated[~dated] = column.take(~dated).satisfies(looks_like_date)
    return dated


def day_identities(column: Column) -> np.ndarray:
    """A number for each row, equal where the day is."""
    return Column.of(column.replaced(r"[T ,]+\d\d?:\d\d.*", "").values).codes[column.codes]

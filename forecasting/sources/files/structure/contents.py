"""What a column holds, judged by a sample of its cells."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....arrays import Mask
from ..cells import Column
from ..values.date_forms import looks_like_date
from ..values.numbers import is_missing, looks_like_number, looks_like_switch
from .totals import LABEL, names_a_total

_SAMPLE = 100


@dataclass(frozen=True)
class Contents:
    """A column of serial numbers holds both dates and numbers."""

    empty: bool
    dates: bool
    numbers: bool
    switches: bool

    @property
    def text(self) -> bool:
        return not (self.empty or self.dates or self.numbers)


def judge(column: Column, header_row: int) -> Contents:
    rows = np.flatnonzero(column.filled()[header_row + 1 :]) + header_row + 1
    header = column[header_row] if header_row >= 0 else None
    sample = column.texts(rows[:: len(rows) // _SAMPLE + 1 | 1])
    sample = [text for text in sample if text != header and not is_missing(text) and not names_a_total(text)]

    def mostly(test: Callable[[str], bool]) -> bool:
        return bool(sample) and 2 * sum(map(test, sample)) >= len(sample)

    dates = mostly(looks_like_date)
    numbers = mostly(lambda text: looks_like_number(text) and not (dates and text.count(".") > 1))
    return Contents(not sample, dates, numbers, mostly(looks_like_switch))


def dated_cells(column: Column) -> Mask:
    """The cells that are meant as dates, whether or not they can be read."""
    dated = column.matches(r"^(?:\d{1,4}[-./]\d|\d{5})") & ~column.matches(LABEL)
    dated[~dated] = column.take(~dated).satisfies(looks_like_date)
    return dated

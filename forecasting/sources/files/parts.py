"""The cells of one sheet that are to be read, each knowing where it came from."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Ints, Mask
from ...errors import InputError
from ...formats import counted
from .cells import Column, shown


@dataclass(frozen=True)
class Cells:
    """The methods take a mask over the column's distinct values."""

    column: Column
    where: str
    rows: Ints  # as the user counts them
    headers: Column

    def first(self, values: Mask) -> str:
        at = values[self.column.codes].argmax()
        return f"{shown(self.column[at])} ({self.where}, row {self.rows[at]}, column {shown(self.headers[at])})"

    def others(self, values: Mask) -> str:
        rows = np.unique(self.rows[values[self.column.codes]])[1:]
        listed = ", ".join(map(str, rows[:5])) + ", ..." * (len(rows) > 5)
        return f", and so in {counted(len(rows), 'more row')} ({listed})" if len(rows) else ""

    def refusal(self, values: Mask, fault: str, way_out: str = "Correct or remove such rows.") -> InputError:
        return InputError(f"{self.first(values)} {fault}{self.others(values)}. {way_out}")


@dataclass(frozen=True)
class Part:
    where: str
    rows: int
    cells: dict[str, Cells]  # by role
    numbers: dict[str, Cells]  # by header
    headers: dict[str, str]  # of the roles that have a column of their own
    money_columns: list[Column]  # prices and sums that are not read, but show the decimal mark
    seen: dict[str, str]  # the headers of the articles' names and prices, where those are not read

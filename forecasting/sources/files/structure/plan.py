"""What each column of a sheet is read as."""

from collections import Counter
from dataclasses import dataclass

from ....arrays import Ints
from ....errors import InputError
from ....settings.files import Layout
from ...columns.contents import Heading
from ..cells import Column, Sheet, shown
from ..request import KEYS


@dataclass(frozen=True)
class Plan:
    sheet: Sheet
    header_row: int
    layout: Layout
    roles: dict[str, Heading]
    across: list[Heading]  # the columns of quantities whose headers are dates, groups or stores
    across_role: str | None
    numbers: list[Heading]
    unused: list[Heading]
    measure: str | None = None  # the second header of the columns under dates

    @property
    def keys(self) -> list[Heading]:
        return [self.roles[name] for name in KEYS if name in self.roles]

    @property
    def filters(self) -> list[Heading]:
        """Those of their columns that play no other role."""
        others = [heading for name, heading in self.roles.items() if not name.startswith("filter")]
        return [heading for heading in self.roles.values() if heading not in others]

    @property
    def values(self) -> list[Heading]:
        return [*self.across, *self.numbers, *([self.roles["quantity"]] if "quantity" in self.roles else [])]

    def cells(self, headings: list[Heading], rows: Ints) -> list[Column]:
        return [self.sheet.columns[heading.place].take(rows) for heading in headings]


def refuse_twins(headings: list[Heading], where: str) -> None:
    for name, count in Counter(heading.name for heading in headings).items():
        if count > 1:
            raise InputError(f"{where} has {count} columns named {shown(name)}. Rename or remove all but one.")

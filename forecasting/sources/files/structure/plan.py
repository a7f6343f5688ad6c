"""What each column of a sheet is read as."""

from collections import Counter
from dataclasses import dataclass

from ....arrays import Ints
from ....errors import InputError
from ....settings.files import Layout
from ..cells import Column, Sheet, shown
from ..request import KEYS
from .roles import Heading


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

    @property
    def keys(self) -> list[Heading]:
        return [self.roles[name] for name in KEYS if name in self.roles]

    @property
    def values(self) -> list[Heading]:
        return [*self.across, *self.numbers, *([self.roles["quantity"]] if "quantity" in self.roles else [])]

    def cells(self, headings: list[Heading], rows: Ints) -> list[Column]:
        return [self.sheet.columns[heading.place].take(rows) for heading in headings]


def unknown_numbers(headings: list[Heading]) -> list[Heading]:
    """A first column without a header numbers the rows, unless there is no other."""
    numbers = [heading for heading in headings if heading.unknown and heading.holds.numbers]
    return [h for h in numbers if not (h.blank and h.place == 0 and not all(other.blank for other in headings[1:]))]


def refuse_twins(headings: list[Heading], where: str) -> None:
    for name, count in Counter(heading.name for heading in headings).items():
        if count > 1:
            raise InputError(f"{where} has {count} columns named {shown(name)}. Rename or remove all but one.")

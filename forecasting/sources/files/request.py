"""What a caller asks of the reader, and what it is told in return."""

from dataclasses import dataclass, field
from typing import Literal

from ...settings.files import FileFormat
from ..chain import Note
from ..columns.questions import UndecidedError, advice, undecided

Kind = Literal["date", "text", "number"]
KEYS = ("store", "product_group", "article")  # the roles that name a series


@dataclass(frozen=True)
class Role:
    """A column that the caller wants."""

    name: str
    kind: Kind
    column: str | None = None  # the header that the user gave it; empty if they say that there is none
    required: bool = True
    setting: str = ""  # the key under which the user gives that header
    clock: bool = False  # for a date: also fill `<name>_clock` and `<name>_offset`


@dataclass(frozen=True)
class Request:
    roles: tuple[Role, ...]
    format: FileFormat
    section: str  # where the format stands in the config
    other_numbers: bool = False

    def role(self, name: str) -> Role | None:
        return next((role for role in self.roles if role.name == name), None)

    @property
    def main_date(self) -> Role | None:
        """The date that makes a row one of data. A stock count's may be blank."""
        return next((role for role in self.roles if role.kind == "date" and (role.required or self.is_sales)), None)

    @property
    def is_sales(self) -> bool:
        return self.role("quantity") is not None

    def advice(self, key: str, *values: str) -> str:
        """How to settle a doubt, with the values written as TOML."""
        return advice(f"{self.section}.{key}", *values)

    def undecided(self, doubt: str, key: str, *values: object, purpose: str = "say which") -> UndecidedError:
        """The likeliest value comes first."""
        return undecided(doubt, f"{self.section}.{key}", *values, purpose=purpose)


@dataclass(frozen=True)
class Findings:
    roles: tuple[str, ...]  # those that the filled table has a column for
    columns: dict[str, str]  # each role's header, where all files agree on it
    format: FileFormat  # likewise
    rows: int
    lines: tuple[str, ...]  # what was understood
    notes: tuple[Note, ...]  # what looks wrong
    numbers: dict[str, str]  # the table's column for the header of each of the `other_numbers`
    seen: dict[str, str] = field(default_factory=dict)  # the headers of the articles' names and prices, if not read

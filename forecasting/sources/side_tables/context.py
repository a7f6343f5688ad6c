"""What the side tables are read with and held against, and what there is to say of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ...settings.inputs import KEYS, Input
from ..chain import Note
from ..checks import remarks
from ..checks.plans import Span
from ..rows.typed import Fetch, Fetched, names_in


@dataclass(frozen=True)
class Context:
    fetch: Fetch
    folder: Path | None  # to keep rows in; None for memory
    by_article: bool
    names: dict[str, set[str]]  # that the sales have, of each key of which all were read
    sold: Span
    lines: list[str] = field(default_factory=list)  # what was understood
    notes: list[Note] = field(default_factory=list)

    def rows(self, fetched: Fetched, declared: Input) -> Iterator[pd.DataFrame]:
        """The table's chunks. After the last, names that the sales do not have are reported."""
        named: dict[str, set[str]] = {key: set() for key in KEYS if key in self.names and key in declared.names}
        for rows in fetched.rows(declared):
            for key, names in named.items():
                names |= names_in(rows[key])
            yield rows
        self.notes.extend(fetched.notes)
        for key, names in named.items():
            self.notes.extend(remarks.unknown_names(title(fetched, declared, "The"), key, names - self.names[key]))


def title(fetched: Fetched, declared: Input, the: str = "the") -> str:
    """A frame bears the name of its kind, and needs no other."""
    rows = "stock rows" if declared.name == "stock" else declared.name
    return f"{the} {rows}" + (f" of {fetched.where}" if fetched.where != declared.name else "")


def columns_line(fetched: Fetched, declared: Input, rows: str) -> str:
    columns = ", ".join(name if name == own else f"{name} ({own!r})" for name, own in fetched.columns.items())
    return f"{declared.name.title()}: {rows} from {fetched.where}{f', with {columns}' if columns else ''}."

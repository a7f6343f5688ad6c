"""From files to a table of dates, names and numbers."""

import os
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...formats import counted
from ...settings.files import FileFormat
from ..checks.remarks import some
from ..columns.headers import MONEY, is_among
from . import limits
from .journal import Journal
from .opening.kinds import open_sheets
from .opening.locating import find_files
from .parts import Part
from .request import Findings, Request, Role
from .structure.extracting import extract
from .values.table import build_table


class EmptyError(InputError):
    """The files are there, and hold no rows."""


def read_file(
    connection: DuckDBPyConnection,
    table: str,
    location: str | Path,
    roles: Sequence[Role],
    format: FileFormat,
    section: str = "source.format",
    other_numbers: bool = False,
) -> Findings:
    """Create `table` from a file, folder or glob, with a column for each role that is found and rows in file order.

    Dates are `DATE`, text is trimmed `VARCHAR`, numbers are `DOUBLE`, and a blank is NULL. A date's `_clock` is its
    `TIME` and its `_offset` the minutes east of UTC. A role named `quantity` marks the file as sales, which may also
    be laid out wide; without such a column it is 1 in every row. `other_numbers` adds all other columns of numbers.
    """
    request, journal = Request(tuple(roles), format, section, other_numbers), Journal()
    try:
        parts = _read_parts(location, request, journal)
    except OSError as error:
        raise InputError(f"Cannot read {error.filename or location}: {error.strerror or error}.") from None
    _refuse_unlike(parts)
    headers = dict.fromkeys(header for part in parts for header in part.numbers)
    numbers = {header: f"number_{place}" for place, header in enumerate(headers)}
    columns = {role: name for role, name in parts[0].headers.items() if all(p.headers.get(role) == name for p in parts)}
    rows = build_table(parts, request, numbers, journal)
    connection.from_arrow(rows).create(table)
    agreed = FileFormat(**journal.agreed() | format.model_dump(exclude_none=True))
    found = tuple(role.name for role in roles if role.name in rows.column_names)
    journal.say("Rows read", f"{len(rows):,}")
    return Findings(found, columns, agreed, len(rows), journal.lines(), journal.notes(), numbers, parts[0].seen)


def _read_parts(location: str | Path, request: Request, journal: Journal) -> list[Part]:
    files = find_files(location, journal)
    folder = Path(os.path.commonpath([file.parent for file in files]))
    names = [str(file.relative_to(folder)) for file in files]
    journal.say("Files", f"{counted(len(files), 'file')} in {folder} ({some(names)})" if names[1:] else str(files[0]))
    parts: list[Part] = []
    rows = 0
    for file, name in zip(files, names, strict=True):
        if not (found := extract(open_sheets(file, name, request, journal), request, journal)):
            journal.doubt("empty_file", f"{name} has no rows of data.")
        parts += found
        rows += sum(part.rows for part in found)
        limits.refuse_above(limits.MAX_ROWS, rows, "rows", location)
    if not parts:
        raise EmptyError(f"{location} is empty: it has no rows of data. Check the export.")
    return parts


def _refuse_unlike(parts: list[Part]) -> None:
    first = parts[0]
    for part in parts[1:]:
        for role in sorted(set(first.cells) ^ set(part.cells)):
            having, lacking = (first, part) if role in first.cells else (part, first)
            raise InputError(
                f"{having.where} has a {role.replace('_', ' ')} column, and {lacking.where} has none. "
                "Give them the same columns, or read only those that are alike."
            )
    money = {is_among(part.headers["quantity"], MONEY): part for part in parts if "quantity" in part.headers}
    if len(money) > 1:
        one, other = (f"{part.headers['quantity']!r} in {part.where}" for part in money.values())
        raise InputError(f"The quantity would be {one}, but {other}. Export the same measure in all files.")

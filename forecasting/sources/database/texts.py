"""Dates and numbers out of the text that was fetched. Each distinct value is read once.

What the database itself wrote is read as it stands. What people stored as text is read as a file's cells are.
"""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from ...arrays import Mask
from ...formats import counted
from ..files.cells import Column, shown
from ..files.journal import Journal
from ..files.parts import Cells
from ..files.request import Request
from ..files.values.dates import read_dates
from ..files.values.numbers import read_numbers
from ..workspace.scratch import one_row, quoted

_ISO = r"^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d(?:[.,]\d+)?)? ?(Z|UTC|([+-])(\d\d):?(\d\d)?)?)?$"
_PARTS = ["day", "clock", "zone", "sign", "hours", "minutes"]
# Unix time in seconds or milliseconds. From 1900000000 on it could not be told from a date with its hour.
_UNIX_TIME = r"1[0-8]\d{8}(\d{3}|\.\d+)?"


class _Values(Cells):
    """A table's rows have no numbers to be found by."""

    def first(self, values: Mask) -> str:
        return f"{shown(self.column[values[self.column.codes].argmax()])} ({self.where})"

    def others(self, values: Mask) -> str:
        return f", like {counted(int(values.sum()) - 1, 'more value')}" if values.sum() > 1 else ""


@dataclass(frozen=True)
class Texts:
    connection: DuckDBPyConnection
    table: str
    where: str  # the source's table, in words
    request: Request
    journal: Journal = field(default_factory=Journal)

    def dates(self, column: str, header: str) -> str:
        """Returns the name of a new table: `text, day, clock, utc_offset`."""
        lookup = f"{self.table}_{column}"
        iso = f"""if(regexp_full_match(text, '{_UNIX_TIME}'),
            strftime(make_timestamp(1000000 * try_cast(text[:10] AS BIGINT)), '%Y-%m-%d %H:%MZ'), trim(text))"""
        self.connection.execute(f"""
            CREATE TABLE {lookup} AS
            SELECT text, try_cast(p.day AS DATE) AS day, try_cast(p.clock AS TIME) AS clock,
                CASE WHEN p.zone <> '' THEN if(p.sign = '-', -1, 1)
                    * (60 * coalesce(try_cast(p.hours AS INT), 0) + coalesce(try_cast(p.minutes AS INT), 0))
                END AS utc_offset
            FROM (SELECT text, regexp_extract({iso}, '{_ISO}', {_PARTS}) AS p FROM ({self._distinct(column)}))""")
        if self._has_gaps(lookup, "day"):
            texts, values = self._values(lookup, header)
            (read,) = read_dates([values], self.request, self.journal)
            columns = {"day": read.days, "seconds": read.seconds, "utc_offset": read.offsets}
            chosen = (
                "text, day::DATE AS day, TIME '00:00' + to_seconds(seconds) AS clock, utc_offset::INT AS utc_offset"
            )
            self._replace(lookup, texts, {name: part[values.column.codes] for name, part in columns.items()}, chosen)
        return lookup

    def numbers(self, column: str, header: str, stored_as_numbers: bool = False) -> str:
        """Returns the name of a new table: `text, number`."""
        lookup = f"{self.table}_{column}"
        number = "CASE WHEN isfinite(try_cast(text AS DOUBLE)) THEN try_cast(text AS DOUBLE) END"
        self.connection.execute(f"""
            CREATE TABLE {lookup} AS
            SELECT text, {number if stored_as_numbers else "NULL::DOUBLE"} AS number FROM ({self._distinct(column)})""")
        if self._has_gaps(lookup, "number"):
            texts, values = self._values(lookup, header)
            self._replace(lookup, texts, {"number": read_numbers([values], self.request, self.journal)[0]}, "*")
        return lookup

    def _distinct(self, column: str) -> str:
        return f"SELECT DISTINCT {quoted(column)} AS text FROM {self.table} WHERE trim({quoted(column)}) <> ''"

    def _has_gaps(self, lookup: str, column: str) -> bool:
        return bool(one_row(self.connection, f"SELECT count(*) - count({column}) FROM {lookup}")[0])

    def _values(self, lookup: str, header: str) -> tuple[list[str], Cells]:
        texts = [text for (text,) in self.connection.execute(f"SELECT text FROM {lookup} ORDER BY 1").fetchall()]
        where = f"column {header!r} of {self.where}"
        return texts, _Values(Column.of(texts), where, np.arange(len(texts)), Column.repeated(header, len(texts)))

    def _replace(self, lookup: str, texts: list[str], columns: dict[str, np.ndarray], chosen: str) -> None:
        rows = pa.table({"text": texts, **{name: pa.array(part, from_pandas=True) for name, part in columns.items()}})
        self.connection.execute(f"DROP TABLE {lookup}")
        self.connection.from_arrow(rows).select(chosen).create(lookup)

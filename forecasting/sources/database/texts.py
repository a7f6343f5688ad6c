"""Dates and numbers out of the text that was fetched. Each distinct value is read once."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...settings.files import FileFormat
from ..remarks import some
from ..workspace import quoted

_ISO = r"^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d(?:[.,]\d+)?)? ?(Z|UTC|([+-])(\d\d):?(\d\d)?)?)?$"
_PARTS = ["day", "clock", "zone", "sign", "hours", "minutes"]


@dataclass(frozen=True)
class Texts:
    connection: DuckDBPyConnection
    table: str
    where: str  # the source's table, in words
    format: FileFormat
    section: str  # where the format stands in the config

    def dates(self, column: str, header: str) -> str:
        """Returns the name of a new table: `text, day, clock, utc_offset`."""
        lookup = f"{self.table}_{column}"
        self.connection.execute(f"""
            CREATE TABLE {lookup} AS
            SELECT text, try_cast(p.day AS DATE) AS day, try_cast(p.clock AS TIME) AS clock,
                CASE WHEN p.zone <> '' THEN if(p.sign = '-', -1, 1)
                    * (60 * coalesce(try_cast(p.hours AS INT), 0) + coalesce(try_cast(p.minutes AS INT), 0))
                END AS utc_offset
            FROM (SELECT text, regexp_extract(trim(text), '{_ISO}', {_PARTS}) AS p FROM ({self._distinct(column)}))""")
        self._refuse_unread(lookup, "day", header, "a date")
        return lookup

    def numbers(self, column: str, header: str) -> str:
        """Returns the name of a new table: `text, number`."""
        lookup = f"{self.table}_{column}"
        self.connection.execute(f"""
            CREATE TABLE {lookup} AS
            SELECT text, CASE WHEN isfinite(try_cast(text AS DOUBLE)) THEN try_cast(text AS DOUBLE) END AS number
            FROM ({self._distinct(column)})""")
        self._refuse_unread(lookup, "number", header, "a number")
        return lookup

    def _distinct(self, column: str) -> str:
        return f"SELECT DISTINCT {quoted(column)} AS text FROM {self.table} WHERE trim({quoted(column)}) <> ''"

    def _refuse_unread(self, lookup: str, value: str, header: str, expected: str) -> None:
        query = f"SELECT text, count(*) OVER () FROM {lookup} WHERE {value} IS NULL ORDER BY 1 LIMIT 3"
        if unread := self.connection.execute(query).fetchall():
            raise InputError(
                f"Column {header!r} of {self.where} holds what is not {expected}: "
                f"{some([repr(text[:60]) for text, _ in unread], unread[0][1])}. "
                "Correct those rows, or leave them out with a filter or a query."
            )

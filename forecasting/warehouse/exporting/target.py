"""What an export needs of a database."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...tables.declaration import Column

LOCK_SECONDS = 60  # to wait for another writer: longer rides out more, shorter reports a stuck one sooner
ROWS_AT_A_TIME = 20_000


class Target(ABC):
    """A driver's cursor that commits each statement by itself, until `begin`."""

    mark, quote, table_options = "?", '"', ""
    types: ClassVar[dict[str, str]] = {}
    describe: str  # a query for the columns of the table that is named, each with whether it can be rolled back

    def __init__(self, cursor: Any) -> None:
        self.cursor = cursor

    @abstractmethod
    def begin(self) -> None:
        """Starts a transaction once no other export is under way, since two at once would each add their rows."""

    @abstractmethod
    def load(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        """Adds the rows of a query on the results, by the database's quickest way."""

    def execute(self, sql: str, values: Sequence[object] = ()) -> Any:
        self.cursor.execute(sql, *([values] if values else []))
        return self.cursor

    def columns_of(self, name: str) -> set[str]:
        found = self.execute(self.describe, [name]).fetchall()
        if not all(safe for _, safe in found):
            raise InputError(f"{name} is a view, or a table without transactions. Rename it, or drop it")
        return {column.lower() for column, _ in found}

    def type_of(self, column: Column) -> str:
        kind = "VARCHAR" if column.type == "FLOAT[]" else column.type
        return self.types.get(kind, kind)

    def quoted(self, *names: str) -> str:
        return ", ".join(f"{self.quote}{name}{self.quote}" for name in names)

    def insert(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        """Through one prepared statement, with dates as ISO text."""
        kinds = _column_types(results, query, values)
        plain = (f'"{c}"::VARCHAR' if kind in ("DATE", "TIMESTAMP") else f'"{c}"' for c, kind in kinds.items())
        statement = f"INSERT INTO {name} ({self.quoted(*kinds)}) VALUES ({', '.join([self.mark] * len(kinds))})"
        results.execute(f"SELECT {', '.join(plain)} FROM ({query})", values)
        while rows := results.fetchmany(ROWS_AT_A_TIME):
            self.cursor.executemany(statement, rows)


@contextmanager
def as_csv(results: DuckDBPyConnection, query: str, values: Sequence[str]) -> Iterator[tuple[Path, list[str]]]:
    """A file and its columns. Every text is quoted, so a bare NULL is never a name."""
    kinds = _column_types(results, query, values)
    plain = ", ".join(f'"{c}"::TINYINT AS "{c}"' if kind == "BOOLEAN" else f'"{c}"' for c, kind in kinds.items())
    with TemporaryDirectory(prefix="shelfcast-export-") as folder:
        path = Path(folder, "rows.csv")
        literal = str(path).replace("'", "''")
        options = "HEADER false, NULLSTR 'NULL', FORCE_QUOTE *, NEW_LINE '\\n'"
        results.execute(f"COPY (SELECT {plain} FROM ({query})) TO '{literal}' ({options})", values)
        yield path, list(kinds)


def _column_types(results: DuckDBPyConnection, query: str, values: Sequence[str]) -> dict[str, str]:
    return {name: str(kind) for name, kind, *_ in results.execute(f"{query} LIMIT 0", values).description}

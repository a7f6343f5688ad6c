"""A table or query of the source, and what its columns hold."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, Literal

import sqlalchemy as sa

from ...errors import InputError
from ..checks.remarks import some
from .connecting import Database, QueryError, T

# An instant is a timestamp that knows its zone. A column of SQLite may hold anything, whatever it was declared as.
Kind = Literal["date", "timestamp", "instant", "boolean", "integer", "decimal", "float", "text", "anything"]

_SAMPLE_ROWS = 100
_LAST_SEMICOLON = re.compile(r";\s*(--[^\n']*(\n\s*|$))*$")
_ZONED_TYPES = {"mysql": 7, "oracle": "DB_TYPE_TIMESTAMP_TZ"}  # whose values the drivers hand over without the zone
_SYSTEM_SCHEMAS = ("information_schema", "pg_catalog", "mysql", "performance_schema", "sys")
_KINDS: dict[type, Kind] = {date: "date", bool: "boolean", int: "integer", Decimal: "decimal", float: "float"}


@dataclass(frozen=True)
class Field:
    column: sa.ColumnElement[Any]
    kind: Kind
    dialect: str


@dataclass(frozen=True)
class Relation:
    """Kinds are told from values, because reflection knows nothing of a query and fails on DuckDB."""

    database: Database
    name: str
    rows: sa.FromClause
    sample: dict[str, list[Any]]  # by column, without NULLs
    instants: frozenset[str]

    @property
    def headers(self) -> list[str]:
        return list(self.sample)

    def run(self, work: Callable[[sa.Connection], T]) -> T:
        return self.database.run(work, self.name)

    def values(self, header: str) -> list[Any]:
        """Some of the column's values; none only if it is empty throughout."""
        column = self.rows.c[header]
        query = sa.select(column).where(column.is_not(None)).limit(_SAMPLE_ROWS)
        return self.sample[header] or self.run(lambda connection: list(connection.scalars(query)))

    def field(self, header: str) -> Field:
        dialect = _family(self.database)
        if dialect == "sqlite":
            return Field(self.rows.c[header], "anything", dialect)
        return Field(self.rows.c[header], "instant" if header in self.instants else self.kind(header), dialect)

    def kind(self, header: str) -> Kind:
        kinds = Counter(map(_kind, self.values(header)))
        return kinds.most_common(1)[0][0] if kinds else "text"


def find_relation(database: Database, table: str | None, query: str | None, prefix: str) -> Relation:
    """`prefix` stands before the keys `table` and `query` in the config."""
    if query:
        # Colons would be taken for parameters, and a last line of comment would swallow the closing bracket.
        statement = sa.text(_LAST_SEMICOLON.sub("", query).replace(":", r"\:") + "\n")
        return _probe(database, "the query", lambda columns: statement.columns(*columns).subquery(), prefix)
    wanted = table or "sales"
    try:
        return _table(database, wanted, prefix)
    except QueryError:
        tables = list_tables(database)
        same = [name for name in tables if name.casefold() == wanted.casefold()]
        if wanted in tables:
            raise
    if len(same) == 1:
        return _table(database, same[0], prefix)
    meant = get_close_matches(wanted, tables, n=1)
    raise InputError(
        f"{database.name} has no table {wanted!r} that this user may read. It has {some(tables, shown=20) or 'none'}. "
        + (f"Did you mean {meant[0]!r}? " if meant else "")
        + f"Name the table in {prefix}table."
    )


def list_tables(database: Database, nearby: bool = False) -> list[str]:
    """Tables and views, written as the `table` setting takes them. `nearby` leaves out MariaDB's other databases."""
    dialect = _family(database)
    if dialect not in ("postgresql", "duckdb", "mysql"):
        return database.run(lambda c: sorted(sa.inspect(c).get_table_names() + sa.inspect(c).get_view_names()))
    schema, name = sa.column("table_schema", sa.String), sa.column("table_name", sa.String)
    default = sa.func.database() if dialect == "mysql" else sa.func.current_schema()
    query = sa.select(sa.case((schema != default, schema)), name).where(schema.not_in(_SYSTEM_SCHEMAS))
    if nearby and dialect == "mysql":
        query = query.where(schema == sa.func.coalesce(default, schema))
    rows = database.run(lambda c: c.execute(query.select_from(sa.table("tables", schema="information_schema"))).all())
    return sorted(".".join(f'"{part}"' if "." in part else part for part in row if part) for row in rows)


def _family(database: Database) -> str:
    return database.engine.dialect.name.replace("mariadb", "mysql")


def _table(database: Database, table: str, prefix: str) -> Relation:
    parts = next(csv.reader([table], delimiter="."))
    if _family(database) == "oracle":  # it keeps in capitals what SQLAlchemy lists in small letters
        parts = [str(database.engine.dialect.denormalize_name(part)) for part in parts]
    *schemas, name = (sa.quoted_name(part, quote=True) for part in parts)
    if len(schemas) > 1:
        raise InputError(f"{prefix}table is {table!r}. Write it as table or schema.table, or use a query.")
    schema = schemas[0] if schemas else None
    return _probe(database, f"table {table}", lambda columns: sa.table(name, *columns, schema=schema).alias(), prefix)


def _probe(database: Database, name: str, with_columns: Any, prefix: str) -> Relation:
    def first_rows(connection: sa.Connection) -> tuple[Sequence[Any], Sequence[Any]]:
        result = connection.execute(sa.select(sa.text("*")).select_from(with_columns(())).limit(_SAMPLE_ROWS))
        return list(result.cursor.description), result.all()

    description, rows = database.run(first_rows, name)
    headers = [entry[0] for entry in description]
    if len(set(headers)) < len(headers):
        raise InputError(f"Two columns of {prefix}query have the same name. Rename one with AS.")
    sample = {header: [row[at] for row in rows if row[at] is not None] for at, header in enumerate(headers)}
    zoned = _ZONED_TYPES.get(_family(database))
    instants = frozenset(header for header, kind, *_ in description if zoned and getattr(kind, "name", kind) == zoned)
    columns: list[sa.ColumnClause[Any]] = [sa.column(sa.quoted_name(header, quote=True)) for header in headers]
    return Relation(database, name, with_columns(columns), sample, instants)


def _kind(value: Any) -> Kind:
    if isinstance(value, datetime):
        return "instant" if value.tzinfo else "timestamp"
    return _KINDS.get(type(value), "text")

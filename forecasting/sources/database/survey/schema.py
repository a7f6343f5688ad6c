"""A database's tables, and the keys that lead from one to another."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import sqlalchemy as sa

from ...columns.headers import mentions, words
from ...columns.vocabulary import keys
from ..columns import named
from ..connecting import Database, QueryError
from ..relations import Relation, find_relation, list_tables

_MAX_TABLES = 500
_OWN_TABLES = "shelfcast_"  # the results, where they are exported into the chain's database
_DUCKDB_KEYS = sa.text("""
    SELECT referenced_table, constraint_column_names, referenced_column_names FROM duckdb_constraints()
    WHERE constraint_type = 'FOREIGN KEY' AND table_name = :name
        AND schema_name = coalesce(:schema, current_schema())""")


@dataclass(frozen=True)
class Link:
    """Each row has at most one row in `table`."""

    table: str
    own: tuple[str, ...]
    theirs: tuple[str, ...]


@dataclass(frozen=True)
class Schema:
    database: Database

    @cached_property
    def tables(self) -> dict[str, Relation]:
        tables = {}
        names = [name for name in list_tables(self.database, nearby=True) if not _bare(name).startswith(_OWN_TABLES)]
        for name in names[:_MAX_TABLES]:
            with suppress(QueryError):
                tables[name] = find_relation(self.database, name, None, "source.")
        return tables

    def links(self, name: str) -> list[Link]:
        """The foreign keys, and those that the names of the columns suggest, since many tills declare none."""
        if name not in self.tables:
            return []
        links = [link for link in self._declared(name) if link.table in self.tables and link.table != name]
        others = [other for other in self.tables if other not in (name, *(link.table for link in links))]
        return links + [link for other in others if (link := self._suggested(name, other))]

    def _declared(self, name: str) -> list[Link]:
        schema, _, table = name.rpartition(".")

        def read(connection: sa.Connection) -> list[Link]:
            if connection.dialect.name == "duckdb":
                rows = connection.execute(_DUCKDB_KEYS, {"name": table, "schema": schema or None})
                return [
                    Link(name.removesuffix(table) + other, tuple(own), tuple(theirs)) for other, own, theirs in rows
                ]
            return [
                Link(
                    ".".join(filter(None, (key["referred_schema"], key["referred_table"]))),
                    tuple(key["constrained_columns"]),
                    tuple(key["referred_columns"]),
                )
                for key in sa.inspect(connection).get_foreign_keys(table, schema or None)
            ]

        with suppress(QueryError, sa.exc.NoSuchTableError):
            return [link for link in self.database.run(read) if len(link.own) == len(link.theirs)]
        return []

    def _suggested(self, name: str, other: str) -> Link | None:
        """As `receipt_id` leads to the `id` of `receipts`, or `receipt_no` and `store` to the same two there."""
        own, theirs = self.tables[name], self.tables[other]
        subject = [word for word in words(_bare(other)) if word not in keys("of_table")][-1:]
        for header in own.headers:
            stem = [word for word in words(header) if word not in keys("code")][-1:]
            is_named_so = bool(stem and subject) and subject[0] in _forms(stem[0])
            if not (is_named_so or (mentions(header, "sku barcode") and is_about(other, "article"))):
                continue
            key = named(theirs, header) or [h for h in theirs.headers if is_named_so and _is_own_key(h, header)]
            shared = [h for h in own.headers if h != header and h in theirs.headers and mentions(h, "store date aside")]
            for more in ([], shared) if key else ():
                if is_unique(theirs, [key[0], *more]):
                    return Link(other, (header, *more), (key[0], *more))
        return None


def _is_own_key(key: str, header: str) -> bool:
    """`id` for `receipt_id` or `receipt`, and `code` for `item_code`."""
    codes = [word for word in words(header) if word in keys("code")] or ["id"]
    return list(words(key)) == codes


def _forms(word: str) -> set[str]:
    return {word, *(word + ending for ending in ("s", "es", "n", "en", "e")), f"{word[:-1]}ies", f"{word[:-1]}i"}


def _bare(name: str) -> str:
    return name.rpartition(".")[2]


def is_about(name: str, meanings: str) -> bool:
    """Whether a table's name has such a word, in the singular or the plural."""
    return any(not _forms(word).isdisjoint(words(_bare(name))) for word in keys(meanings)) or mentions(name, meanings)


def is_unique(relation: Relation, headers: list[str]) -> bool:
    columns = [relation.rows.c[header] for header in headers]
    query = sa.select(*columns).where(columns[0].is_not(None)).group_by(*columns).having(sa.func.count() > 1).limit(1)
    return not relation.run(lambda connection: connection.execute(query).all())


def as_sql(query: sa.Select, database: Database) -> str:
    """The statement as it would stand in a config."""
    dialect = database.engine.dialect
    text = str(query.compile(dialect=dialect, compile_kwargs={"literal_binds": True, "render_postcompile": True}))
    text = text.replace("%%", "%") if dialect.paramstyle in ("format", "pyformat") else text
    return "\n".join(line.rstrip() for line in text.replace(" LEFT OUTER JOIN ", "\nLEFT JOIN ").splitlines())

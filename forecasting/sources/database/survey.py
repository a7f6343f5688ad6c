"""Finding the sales, and the articles' groups, among the tables of a database that has no config yet."""

from contextlib import suppress
from typing import Any

from ...errors import InputError
from ...settings.source import SourceSettings
from ..checks.remarks import some
from ..columns.headers import match_headers
from ..workspace.scratch import open_workspace
from .columns import named
from .connecting import Database, QueryError, open_database
from .relations import Relation, find_relation, list_tables

_MAX_TABLES = 500


def survey(location: str, source: SourceSettings) -> dict[str, Any]:
    """The keys to add to `source`. Only what has one likely answer is chosen."""
    with open_workspace() as workspace:
        database = open_database(location, source.password_env, source.retries, workspace.folder)
        if source.table or source.query:
            sales, found = find_relation(database, source.table, source.query, "source."), {}
        else:
            table, sales = _sales_table(database)
            found = {"table": table}
        given = source.columns
        if source.articles or given.product_group is not None or match_headers(sales.headers, "product_group"):
            return found
        columns = [given.article] if given.article else match_headers(sales.headers, "article")
        if len(columns) != 1:
            return found
        holders = [name for name, relation in _readable(database).items() if _holds_groups(name, relation, columns[0])]
        if len(holders) > 1:
            raise InputError(
                f"The articles' groups could be in {some(holders)}. Name the table in source.articles.table."
            )
        return found | ({"articles": {"table": holders[0]}} if holders else {"columns": {"product_group": columns[0]}})


def _sales_table(database: Database) -> tuple[str, Relation]:
    tables = _readable(database)
    likely = [name for name in tables if name.casefold() == "sales"] or [
        name
        for name, relation in tables.items()
        if all(match_headers(relation.headers, role) for role in ("date", "store", "quantity"))
    ]
    if not tables:
        raise InputError(f"{database.name} has no table that this user may read.")
    if len(likely or tables) == 1:
        name = next(iter(likely or tables))
        return name, tables[name]
    listed = [f"\n  {name}: {some(tables[name].headers, shown=12)}" for name in list(likely or tables)[:30]]
    raise InputError(f"Name the table of sales in source.table. It could be any of these:{''.join(listed)}")


def _readable(database: Database) -> dict[str, Relation]:
    tables = {}
    for name in list_tables(database, nearby=True)[:_MAX_TABLES]:
        with suppress(QueryError):
            tables[name] = find_relation(database, name, None, "source.")
    return tables


def _holds_groups(name: str, relation: Relation, article: str) -> bool:
    is_named_so = match_headers([name.rpartition(".")[2].removesuffix("s")], "article") and named(relation, "id")
    has_key = is_named_so or named(relation, article) or match_headers(relation.headers, "article")
    return bool(has_key and match_headers(relation.headers, "product_group"))

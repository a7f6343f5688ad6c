"""Finding the sales, and the articles' groups, among the tables of a database that has no config yet."""

from typing import Any

from ....errors import InputError
from ....settings.source import SourceSettings
from ...checks.remarks import some
from ...columns.headers import match_headers, rank
from ...columns.questions import UndecidedError, answers
from ..columns import article_code, likely_columns, named
from ..relations import Relation, find_relation
from .joining import joined_sales, link_of, receipt_link
from .schema import Schema, is_about

_NO_SALES = "purchase on_hand price reversal movement"


def find_sales(schema: Schema, source: SourceSettings, articles: bool) -> dict[str, Any]:
    """The keys to add to `source`. Only what has one likely answer is chosen."""
    table = None if source.query else source.table or _sales_table(schema)
    found: dict[str, Any] = {"table": table} if table else {}
    # The user's own filters may name any column of the table, which a join would hide.
    if table in schema.tables and not source.filters:
        found = joined_sales(schema, str(table), source.columns) or found
    sales = find_relation(schema.database, found.get("table"), found.get("query", source.query), "source.")
    given = source.columns
    codes = [given.article] if given.article else article_code(sales) if given.article is None else []
    grouped = given.product_group is not None or match_headers(sales.headers, "product_group")
    if source.articles or len(codes) != 1 or (grouped and not articles):
        return found
    if link := link_of(schema, table or "", codes[0]):
        lists = {link.table: link.theirs[0]}
    else:
        lists = {name: key for name in schema.tables if name != table and (key := _key(schema, name, codes[0]))}
    holders = [name for name in lists if match_headers(schema.tables[name].headers, "product_group")]
    if len(holders) > 1 and not grouped:
        message = f"The articles' groups could be in {some(holders)}. Name the table in source.articles.table."
        raise UndecidedError(message, answers("source.articles.table", *holders))
    found["columns"] = {"article": codes[0]}
    naming = [name for name in lists if articles and name not in holders and is_about(name, "article")]
    if listed := naming if grouped else holders or naming:
        return found | {"articles": {"table": listed[0], "article": lists[listed[0]]}}
    if not articles:  # each is then a group, and better known by its name
        found["columns"]["product_group"] = given.article or likely_columns(sales, "article")[0]
    return found


def _sales_table(schema: Schema) -> str:
    tables = schema.tables
    if not tables:
        raise InputError(f"{schema.database.name} has no table that this user may read.")
    merits = {name: merit for name in tables if (merit := _merit(schema, name))}
    likely = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(likely or tables) == 1:
        return next(iter(likely or tables))
    names = sorted(likely or tables, key=lambda name: not is_about(name, "of_sale"))[:30]
    listed = "".join(f"\n  {name}: {some(tables[name].headers, shown=12)}" for name in names)
    message = f"Name the table of sales in source.table. It could be any of these:{listed}"
    raise UndecidedError(message, answers("source.table", *names[:6]))


def _merit(schema: Schema, name: str) -> tuple[bool, ...] | None:
    """A table of receipts may be called `sales` and have a total, but their lines say what was sold."""
    relation, is_sales = schema.tables[name], name.casefold() == "sales"

    def has(role: str) -> bool:
        return bool(match_headers(relation.headers, role))

    goods = has("article") or has("product_group")
    if not (is_sales or has("quantity") or (goods and is_about(name, "order of_sale"))):
        return None
    link = receipt_link(schema, name) if goods else None
    if not (is_sales or link or (has("date") and (goods or has("store")))):
        return None
    of_sales = not any(is_about(table, _NO_SALES) for table in (name, link.table if link else ""))
    units = any(rank(header, "quantity") == 0 for header in relation.headers)
    return of_sales, goods, is_sales, bool(link) or has("store"), units or is_about(name, "of_sale")


def _key(schema: Schema, name: str, article: str) -> str | None:
    """The column of a list of articles that holds their codes."""
    relation: Relation = schema.tables[name]
    own = named(relation, "id") if is_about(name, "article") else []
    keys = named(relation, article) or own or match_headers(relation.headers, "article")
    return keys[0] if keys and not is_about(name, _NO_SALES) else None

"""The query that gives each line of a receipt its date, its store and its group, and leaves out the voids."""

from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from ....settings.source import SalesColumns
from ...columns.headers import mentions, rank
from ..columns import article_code, likely_columns, named
from ..expressions import Sql, name
from ..relations import Relation
from .schema import Link, Schema, as_sql, is_about
from .voids import amount_of, find_marks, netted

_GOODS = "article sku group department"


def receipt_link(schema: Schema, lines: str) -> Link | None:
    """To the table that dates the lines. An article or a store has dates too, such as the day it was entered."""
    dated = [
        link
        for link in schema.links(lines)
        if not any(
            rank(link.own[0], role) is not None
            for role in ("article", "product_group") + ("store",) * (not link.own[1:])
        )
        and not is_about(link.table, f"{_GOODS} store location supplier")
        and likely_columns(schema.tables[link.table], "date")
    ]
    receipts = [link for link in dated if is_about(link.table, "order of_sale") or mentions(link.own[0], "order")]
    if not receipts and not likely_columns(schema.tables[lines], "date"):
        receipts = [link for link in dated if not is_about(link.table, "aside other promotion")]
    return receipts[0] if len(receipts) == 1 else None


def link_of(schema: Schema, table: str, header: str | None) -> Link | None:
    return next((link for link in schema.links(table) if link.own == (header,)), None)


@dataclass
class Join:
    """Columns keep their names, so that the user can choose among them as in a table."""

    rows: sa.FromClause
    columns: dict[str, Sql] = field(default_factory=dict)

    def follow(self, own: Relation, link: Link, theirs: Relation) -> None:
        pairs = [(own.field(ours), theirs.field(other)) for ours, other in zip(link.own, link.theirs, strict=True)]
        same = (
            one.column == other.column if one.kind == other.kind else name(one) == name(other) for one, other in pairs
        )
        self.rows = self.rows.outerjoin(theirs.rows, sa.and_(*same))

    def add(self, relation: Relation, headers: list[str], label: str | None = None) -> None:
        for header in headers:
            self.columns.setdefault(label or header, relation.rows.c[header])


def joined_sales(schema: Schema, table: str, given: SalesColumns) -> dict[str, Any] | None:
    """The source's query and its columns; None if the table needs no join."""
    lines, link = schema.tables[table], receipt_link(schema, table)
    receipts = schema.tables[link.table] if link else None
    join = Join(lines.rows)
    if link and receipts:
        join.follow(lines, link, receipts)

    def add(role: str, *places: Relation | None) -> list[str]:
        """From the first place that has it under a usual name, or else under a likely one."""
        wanted = getattr(given, role) if role != "price" else None
        for guess in (False, True) if wanted != "" else ():
            for place in filter(None, places):
                if headers := named(place, wanted) if wanted else likely_columns(place, role, guess):
                    join.add(place, headers)
                    return headers
        return []

    add("date", receipts, lines)
    if not add("store", receipts, lines) and link and receipts:
        _store_of_till(schema, link.table, join)
    article, quantity = add("article", lines), add("quantity", lines)
    if given.article is None and len(code := article_code(lines)) == 1:
        join.add(lines, article := code)
    ungrouped = not add("product_group", lines) and given.product_group is None and len(article) == 1
    if not (ungrouped and _named_groups(schema, table, article[0], join)) and not link:
        return None
    for role in ("article_name", "unit", "price"):
        add(role, lines)
    if not quantity:
        join.add(lines, [header for header in lines.headers if not mentions(header, "code")])
    amount = amount_of(lines, quantity[0] if len(quantity) == 1 else None)
    taken = {header.casefold() for header in join.columns}
    marks = {place.name: (place, find_marks(place, taken, join.rows, amount)) for place in (lines, receipts) if place}
    for place, found in marks.values():  # these stay in sight, to be reported
        join.add(place, [own.header for own in found if not own.sure])
    query = sa.select(*(column.label(label) for label, column in join.columns.items())).select_from(join.rows)
    sure = [own for _, found in marks.values() for own in found if own.sure]
    query = netted(query, quantity[0] if quantity else None, sure, signed=isinstance(amount, sa.ColumnClause))
    return {"table": None, "query": as_sql(query, schema.database)}


def _store_of_till(schema: Schema, receipts: str, join: Join) -> None:
    for link in schema.links(receipts):
        tills = schema.tables[link.table]
        if is_about(link.table, "till") and (stores := likely_columns(tills, "store", guess=False)):
            join.follow(schema.tables[receipts], link, tills)
            join.add(tills, stores)
            return


def _named_groups(schema: Schema, table: str, article: str, join: Join) -> bool:
    """Where the list of articles has only the number of each one's group, and a third table its name."""
    if not (to_articles := link_of(schema, table, article)):
        return False
    articles = schema.tables[to_articles.table]
    group = likely_columns(articles, "product_group", guess=False)
    if len(group) != 1 or not (to_groups := link_of(schema, to_articles.table, group[0])):
        return False
    groups = schema.tables[to_groups.table]
    names = [h for h in groups.headers if h not in to_groups.theirs and mentions(h, "name title group department")]
    if not (names := [header for header in names if not mentions(header, "code")]):
        return False
    join.follow(schema.tables[table], to_articles, articles)
    join.follow(articles, to_groups, groups)
    join.add(groups, names[:1], "product_group")
    for role in ("article_name", "unit"):
        join.add(articles, likely_columns(articles, role, guess=False)[:1], role)
    return True

"""The table that says which product group each article belongs to."""

from dataclasses import dataclass

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from ...settings.source import Articles
from ..columns.headers import match_headers
from ..files import Role
from ..workspace.mapping import refuse_two_groups
from .columns import find_column, named
from .expressions import Sql, as_text, has_text, name
from .relations import Relation, find_relation


@dataclass(frozen=True)
class ArticleTable:
    relation: Relation
    article: str
    group: str | None  # where articles are forecast, the table may only name them
    own_key: Sql
    sales_key: Sql

    @property
    def pairs(self) -> sa.Subquery:
        """`article, product_group`. A row that is listed twice must not double the sales."""
        field = self.relation.field(str(self.group))
        chosen = sa.select(self.own_key.label("article"), name(field).label("product_group"))
        return chosen.where(has_text(field), self.own_key.is_not(None)).distinct().subquery()

    def sales_of(self, condition: Sql) -> Sql:
        """The sales of the articles that meet the condition."""
        return self.sales_key.in_(sa.select(self.own_key).where(condition))


def find_article_table(sales: Relation, sales_article: str, articles: Articles, by_article: bool) -> ArticleTable:
    relation = find_relation(sales.database, articles.table, None, "source.articles.")
    likely = named(relation, sales_article) or named(relation, "id") or match_headers(relation.headers, "article")
    given = articles.article or (likely[0] if len(likely) == 1 else None)
    article = find_column(relation, Role("article", "text", given, True, "source.articles.article"))
    role = Role("product_group", "text", articles.product_group, not by_article, "source.articles.product_group")
    group = find_column(relation, role)
    assert article
    own, theirs = relation.field(article), sales.field(sales_article)
    keys = (own.column, theirs.column) if own.kind == theirs.kind == "integer" else (name(own), name(theirs))
    table = ArticleTable(relation, article, group, *keys)
    if group is None:
        return table
    key = table.pairs.c.article
    query = sa.select(as_text(key, own.dialect)).group_by(key).having(sa.func.count() > 1)
    if doubled := relation.run(lambda connection: sorted(connection.scalars(query))):
        refuse_two_groups(relation.name, doubled)
    return table


def stand_ins_from_file(workspace: DuckDBPyConnection) -> sa.Subquery:
    """A mapping file for PostgreSQL to join. One article stands in for its whole group, so only group sums travel."""
    rows = workspace.execute("SELECT article, min(article) OVER (PARTITION BY product_group) FROM mapping").fetchall()
    arrays = {label: [row[at] for row in rows] for at, label in enumerate(("article", "stand_in"))}
    columns = (sa.func.unnest(sa.literal(values, sa.ARRAY(sa.Text))).label(label) for label, values in arrays.items())
    return sa.select(*columns).subquery()

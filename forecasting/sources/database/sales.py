"""Sales joined, filtered and summed in the database, then staged in the workspace."""

import re
from collections.abc import Mapping, Sequence

import sqlalchemy as sa

from ...errors import InputError
from ...settings.source import Filter, SourceSettings
from ..chain import Note
from ..checks import remarks
from ..files import Role
from ..files.request import Request
from ..workspace.scratch import Workspace
from ..workspace.staging import Understood, Wanted
from .article_table import ArticleTable, find_article_table, stand_ins_from_file
from .columns import find_column, named
from .connecting import open_database
from .copying import Query, copy_rows
from .expressions import NUMERIC, Sql
from .filters import from_day, in_stores, matching, unless
from .relations import Field, Relation, find_relation
from .summing import FACTORS, summed
from .texts import Texts

_IN_UTC = re.compile(r"[T ](?!00:00:00)\d\d:\d\d.*(Z|UTC|\+00(:?00)?)$|^\d{9,}")


def stage_database_sales(workspace: Workspace, location: str, source: SourceSettings, wanted: Wanted) -> Understood:
    database = open_database(location, source.password_env, source.retries, workspace.folder, source.timeout)
    sales = find_relation(database, source.table, source.query, "source.")
    articles, worked_out, groups = None, {}, []
    if source.articles and source.articles.table:
        key = find_column(sales, Role("article", "text", source.columns.article, True, "source.columns.article"))
        articles = find_article_table(sales, str(key), source.articles, wanted.articles)
        worked_out = {"articles": {"article": articles.article, "product_group": articles.group}}
        if articles.group:
            groups = [f"Groups: column {articles.group!r} of {articles.relation.name}, by its {articles.article!r}."]
    columns = _columns(sales, source, wanted, grouped=wanted.mapped or bool(groups))
    fields = {role: sales.field(header) for role, header in columns.items()}
    _refuse_wrong_kinds(sales, columns, fields)
    lines = [f"Source: {sales.name} of {database.name}", *_column_lines(columns), *groups]
    conditions, notes = _conditions(sales, articles, source.filters)
    lines += map(remarks.filter_line, source.filters)
    if source.timezone is None and fields["date"].kind == "instant":
        notes += remarks.zone_needed("the database's own time zone")
    elif source.timezone is None and any(_IN_UTC.search(str(value)) for value in sales.sample[columns["date"]]):
        notes += remarks.zone_needed("UTC")
    stand_ins = None
    if wanted.mapped and not wanted.articles and fields["article"].dialect == "postgresql":
        stand_ins = stand_ins_from_file(workspace.connection)
    chosen = [in_stores(fields["store"], wanted.stores)] if wanted.stores and "store" in fields else []
    query: Query = summed(sales, fields, articles if groups else None, stand_ins, conditions + chosen, source, wanted)
    if chosen and wanted.others_from:
        totals = {role: field for role, field in fields.items() if role in ("date", "store", *FACTORS)}
        conditions += [unless(*chosen), *from_day(sales, columns["date"], wanted.others_from)]
        query = sa.union_all(query, summed(sales, totals, None, None, conditions, source, wanted))
    copy_rows(sales, query, workspace.connection, "fetched", in_utc=source.timezone is not None)
    texts = Texts(workspace.connection, "fetched", sales.name, Request((), source.format, "source.format"))
    _stage(texts, columns, wanted, grouped=bool(groups))
    format = source.format.model_copy(update=texts.journal.agreed())
    return Understood(tuple(lines), notes + texts.journal.notes(), columns, format, worked_out)


def _columns(sales: Relation, source: SourceSettings, wanted: Wanted, grouped: bool) -> dict[str, str]:
    """An empty name says that the table has no such column. Only articles may go without groups unsaid."""
    given = source.columns.model_dump()
    roles = ["date", "store"] + ["product_group"] * (not grouped) + ["article"] * (grouped or wanted.articles)
    roles += ["quantity", *["price"] * bool(given["price"]), *wanted.details]
    optional = ("product_group", *wanted.details) if wanted.articles else ()
    columns: dict[str, str] = {}
    for role in roles:
        required = role in ("date", "article") or (given[role] != "" and role not in optional)
        header = find_column(sales, Role(role, "text", given[role], required, f"source.columns.{role}"))
        if header and (given[role] or role not in wanted.details or header not in columns.values()):
            columns[role] = header
    return columns


def _column_lines(columns: Mapping[str, str]) -> list[str]:
    return [f"Column {header!r}: {role.replace('_', ' ')}" for role, header in columns.items()]


def _refuse_wrong_kinds(sales: Relation, columns: Mapping[str, str], fields: Mapping[str, Field]) -> None:
    for role in set(FACTORS) & set(fields):
        if fields[role].kind not in (*NUMERIC, "text", "anything"):
            raise InputError(
                f"Column {columns[role]!r} of {sales.name} holds dates, not numbers. Correct source.columns.{role}."
            )


def _conditions(
    sales: Relation, articles: ArticleTable | None, rules: Sequence[Filter]
) -> tuple[list[Sql], tuple[Note, ...]]:
    conditions: list[Sql] = []
    notes: tuple[Note, ...] = ()
    for place, rule in enumerate(rules, start=1):
        role = Role("filter", "text", rule.column, True, f"source.filters[{place}].column")
        if articles and not named(sales, rule.column) and named(articles.relation, rule.column):
            test, unmatched = matching(articles.relation, str(find_column(articles.relation, role)), rule)
            test = articles.sales_of(test)
        else:
            test, unmatched = matching(sales, str(find_column(sales, role)), rule)
        conditions.append(test if rule.keep else unless(test))
        notes += unmatched
    return conditions, notes


def _stage(texts: Texts, columns: Mapping[str, str], wanted: Wanted, grouped: bool) -> None:
    dates = texts.dates("date", columns["date"])
    quantities, prices = (texts.numbers(role, columns.get(role, role)) for role in FACTORS)
    store = "store" if "store" in columns else f"'{remarks.ONLY_STORE}'"
    group = "product_group" if grouped or "product_group" in columns else f"'{remarks.ONLY_GROUP}'"
    texts.connection.execute(f"""
        CREATE VIEW staged AS
        SELECT d.day AS date, d.clock AS date_clock, d.utc_offset AS date_offset, {store} AS store,
            {group} AS product_group, {", ".join(["article", *wanted.details])},
            amount::DOUBLE * if(f.quantity IS NULL, 1, q.number) * if(f.price IS NULL, 1, p.number) AS total,
            total AS quantity, n_rows, n_rows - if(total IS NULL, 0, n_used) AS n_empty
        FROM fetched f
        LEFT JOIN {dates} d ON d.text = f.date
        LEFT JOIN {quantities} q ON q.text = f.quantity
        LEFT JOIN {prices} p ON p.text = f.price""")

"""Sales from files, staged in the workspace."""

from duckdb import DuckDBPyConnection

from ..errors import InputError
from ..settings.source import Filter, SourceSettings
from .chain import Note
from .checks import remarks
from .files import Role, read_file
from .locations import refuse_table_in_file
from .workspace.scratch import one_row
from .workspace.staging import Understood

_TRUTH = {True: ["true", "t", "yes", "y", "1"], False: ["false", "f", "no", "n", "0"]}
_OF_ARTICLES = ("in_stock", "article_name", "unit")


def stage_file_sales(
    connection: DuckDBPyConnection, location: str, source: SourceSettings, articles: bool = False
) -> Understood:
    refuse_table_in_file(source, "source.")
    if source.articles and source.articles.table:
        raise InputError("source.articles.table is for sales in a database. With a file, use source.articles.file.")
    found = read_file(connection, "file_rows", location, _roles(source, articles), source.format)
    lines, notes = list(found.lines), list(found.notes)
    for place, rule in enumerate(source.filters):
        notes += _filter(connection, f"filter_{place}", rule)
        lines.append(remarks.filter_line(rule))

    def column(role: str, otherwise: str) -> str:
        return role if role in found.roles else otherwise

    amount = f"{column('quantity', '1')} * {column('price', '1')}"
    only_group = f"'{remarks.ONLY_GROUP}'"
    group = column("product_group", only_group if articles else column("article", only_group))
    details = "".join(f", {column(role, 'NULL::VARCHAR')} AS {role}" for role in _OF_ARTICLES if articles)
    in_utc = "SELECT count(*) FROM file_rows WHERE date_offset = 0 AND date_clock > TIME '00:00'"
    if source.timezone is None and one_row(connection, in_utc)[0]:
        notes += remarks.zone_needed("UTC")
    connection.execute(f"""
        CREATE VIEW staged AS
        SELECT date, date_clock, date_offset,
            {column("store", f"'{remarks.ONLY_STORE}'")} AS store, {group} AS product_group,
            {column("article", "NULL::VARCHAR")} AS article, ({amount})::DOUBLE AS quantity,
            1 AS n_rows, ({amount} IS NULL)::INT AS n_empty{details}
        FROM file_rows""")
    columns = {role: header for role, header in found.columns.items() if not role.startswith("filter_")}
    return Understood(tuple(lines), tuple(notes), columns, found.format)


def _roles(source: SourceSettings, articles: bool) -> list[Role]:
    given, mapped = source.columns, source.articles is not None
    roles = [
        Role("date", "date", given.date, True, "source.columns.date", clock=True),
        Role("store", "text", given.store, False, "source.columns.store"),
        Role("article", "text", given.article, mapped or articles, "source.columns.article"),
        Role("quantity", "number", given.quantity, False, "source.columns.quantity"),
    ]
    if not mapped:
        roles.insert(2, Role("product_group", "text", given.product_group, False, "source.columns.product_group"))
    if articles:
        roles += [Role(name, "text", dict(given).get(name), False, f"source.columns.{name}") for name in _OF_ARTICLES]
    if given.price:
        roles.append(Role("price", "number", given.price, True, "source.columns.price"))
    for place, rule in enumerate(source.filters):
        roles.append(Role(f"filter_{place}", "text", rule.column, True, f"source.filters[{place + 1}].column"))
    return roles


def _filter(connection: DuckDBPyConnection, column: str, rule: Filter) -> tuple[Note, ...]:
    values = rule.keep or rule.drop
    held = {text for (text,) in connection.execute(f"SELECT DISTINCT {column} FROM file_rows").fetchall()} - {None}
    meant = {value: {text for text in held if text.lower() in words} for value, words in _TRUTH.items()}
    matches = [meant[value] if isinstance(value, bool) else held & {value} for value in values]
    verdict = "IS NOT TRUE" if rule.keep else "IS TRUE"
    listed = f"({column} IN (SELECT unnest(?::VARCHAR[])))"
    connection.execute(f"DELETE FROM file_rows WHERE {listed} {verdict}", [list(set().union(*matches))])
    return remarks.unmatched_filter(rule, [value for value, texts in zip(values, matches, strict=True) if not texts])

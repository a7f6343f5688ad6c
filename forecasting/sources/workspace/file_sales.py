"""Sales from files, staged in the workspace."""

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...settings.source import Filter, SourceSettings
from ..chain import Note
from ..checks import remarks
from ..files import Role, read_file
from ..locations import refuse_table_in_file
from .scratch import one_row
from .staging import Understood, Wanted

_TRUTH = {True: ["true", "t", "yes", "y", "1"], False: ["false", "f", "no", "n", "0"]}


def stage_file_sales(
    connection: DuckDBPyConnection, location: str, source: SourceSettings, wanted: Wanted
) -> Understood:
    refuse_table_in_file(source, "source.")
    if source.articles and source.articles.table:
        raise InputError("source.articles.table is for sales in a database. With a file, use source.articles.file.")
    found = read_file(connection, "file_rows", location, _roles(source, wanted), source.format)
    lines, notes = list(found.lines), list(found.notes)
    for place, rule in enumerate(source.filters):
        notes += _filter(connection, f"filter_{place}", rule)
        lines.append(remarks.filter_line(rule))

    def column(role: str, otherwise: str) -> str:
        return role if role in found.roles else otherwise

    amount = f"{column('quantity', '1')} * {column('price', '1')}"
    only_group = f"'{remarks.ONLY_GROUP}'"
    group = column("product_group", only_group if wanted.articles else column("article", only_group))
    details = "".join(f", {column(role, 'NULL::VARCHAR')} AS {role}" for role in wanted.details)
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
    return Understood(tuple(lines), tuple(notes), columns, found.format, seen=found.seen)


def _roles(source: SourceSettings, wanted: Wanted) -> list[Role]:
    given = source.columns
    roles = [
        Role("date", "date", given.date, True, "source.columns.date", clock=True),
        Role("store", "text", given.store, False, "source.columns.store"),
        Role("article", "text", given.article, wanted.mapped or wanted.articles, "source.columns.article"),
        Role("quantity", "number", given.quantity, False, "source.columns.quantity"),
        *(Role(role, "text", getattr(given, role), False, f"source.columns.{role}") for role in wanted.details),
    ]
    if not wanted.mapped:
        roles.insert(2, Role("product_group", "text", given.product_group, False, "source.columns.product_group"))
    if given.price:
        roles.append(Role("price", "number", given.price, True, "source.columns.price"))
    for place, rule in enumerate(source.filters):
        roles.append(Role(f"filter_{place}", "text", rule.column, True, f"source.filters[{place + 1}].column"))
    return roles


def _filter(connection: DuckDBPyConnection, column: str, rule: Filter) -> tuple[Note, ...]:
    seen = {text for (text,) in connection.execute(f"SELECT DISTINCT {column} FROM file_rows").fetchall()} - {None}
    truths = {truth: {text for text in seen if text.lower() in words} for truth, words in _TRUTH.items()}
    texts = {value: truths[value] if isinstance(value, bool) else seen & {value} for value in rule.keep or rule.drop}
    listed = f"({column} IN (SELECT unnest(?::VARCHAR[]))) {'IS NOT TRUE' if rule.keep else 'IS TRUE'}"
    connection.execute(f"DELETE FROM file_rows WHERE {listed}", [list(set().union(*texts.values()))])
    return remarks.unmatched_filter(rule, [value for value, found in texts.items() if not found])

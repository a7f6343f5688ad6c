"""A table beside the sales, read as a file would be."""

from collections.abc import Sequence

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from ...settings.files import FileFormat
from ..files import Findings, Role
from ..files.request import Request
from ..workspace.scratch import one_row, quoted
from .columns import find_column
from .copying import copy_rows
from .expressions import NUMERIC, Sql, as_text, has_text, moment, name, number_text
from .filters import in_stores, unless
from .relations import Field, Relation
from .texts import Texts


def read_table(
    connection: DuckDBPyConnection,
    table: str,
    relation: Relation,
    roles: Sequence[Role],
    format: FileFormat,
    section: str,
    other_numbers: bool,
    stores: Sequence[str],
) -> Findings:
    """Fills `table` as `read_file` does. Given `stores`, the rows of others need not be read."""
    columns = {role.name: header for role in roles if (header := find_column(relation, role))}
    others = [
        h for h in relation.headers if other_numbers and h not in columns.values() and relation.kind(h) in NUMERIC
    ]
    numbers = {header: f"number_{place}" for place, header in enumerate(others)}
    wanted = [(role, columns[role.name]) for role in roles if role.name in columns]
    wanted += [(Role(column, "number"), header) for header, column in numbers.items()]
    query = sa.select(*(_text(relation.field(header), role).label(role.name) for role, header in wanted))
    if stores and "store" in columns:
        store = relation.field(columns["store"])
        query = query.where(sa.or_(in_stores(store, stores), unless(has_text(store))))
    copy_rows(relation, query, connection, f"{table}_text", in_utc=any(role.clock for role in roles))

    texts = Texts(connection, f"{table}_text", relation.name, Request(tuple(roles), format, section, True))
    chosen, joins = [], []
    for role, header in wanted:
        column = quoted(role.name)
        if role.kind == "text":
            chosen.append(f"t.{column}")
            continue
        if role.kind == "date":
            lookup = texts.dates(role.name, header)
        else:
            lookup = texts.numbers(role.name, header, stored_as_numbers=relation.kind(header) in NUMERIC)
        joins.append(f"LEFT JOIN {lookup} ON {lookup}.text = t.{column}")
        chosen.append(f"{lookup}.{'day' if role.kind == 'date' else 'number'} AS {column}")
        if role.clock:
            chosen.append(f"{lookup}.clock AS {role.name}_clock, {lookup}.utc_offset AS {role.name}_offset")
    connection.execute(f"CREATE VIEW {table} AS SELECT {', '.join(chosen)} FROM {table}_text t {' '.join(joins)}")
    (rows,) = one_row(connection, f"SELECT count(*) FROM {table}_text")
    return Findings(tuple(columns), columns, format, rows, (), texts.journal.notes(), numbers)


def _text(field: Field, role: Role) -> Sql:
    if role.kind == "text":
        return as_text(name(field), field.dialect)
    if role.kind == "date":
        return as_text(moment(field, None, None, role.clock), field.dialect)
    return number_text(field)

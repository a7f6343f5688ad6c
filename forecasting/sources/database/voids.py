"""Looking for voids and returns that would count as sales. It costs a scan a column, so a nightly run does not."""

from collections.abc import Iterator

import sqlalchemy as sa

from ...settings.source import SourceSettings
from ..columns.voids import counted_as_sales, flagged_by, mark_of
from ..workspace.scratch import open_workspace
from .connecting import open_database
from .expressions import NUMERIC, as_text, constant
from .relations import Relation, find_relation

_FEW_KINDS, _MOST_KINDS, _MOST_COLUMNS = 8, 50, 5


def void_doubts(location: str, source: SourceSettings) -> list[str]:
    """`source` names the columns that were found for each role."""
    with open_workspace() as workspace:
        database = open_database(location, source.password_env, source.retries, workspace.folder)
        sales = find_relation(database, source.table, source.query, "source.")
        used = (*source.columns.model_dump().values(), *(rule.column for rule in source.filters))
        taken = {header.casefold() for header in used if header}
        headers = [h for h in sales.headers if h.casefold() not in taken and _could_mark(sales, h)]
        headers = sorted(headers, key=lambda header: not flagged_by(header))[:_MOST_COLUMNS]
        return [doubt for header in headers for doubt in _doubts(sales, header, source.columns.quantity)]


def _could_mark(sales: Relation, header: str) -> bool:
    sample = sales.sample[header]
    return bool(flagged_by(header)) or (
        all(isinstance(value, str) for value in sample) and len(set(sample)) <= _FEW_KINDS
    )


def _doubts(sales: Relation, header: str, quantity: str | None) -> Iterator[str]:
    field = sales.field(header)
    mark = as_text(field.column, field.dialect)
    query = sa.select(mark, sa.func.count()).group_by(mark).order_by(sa.func.count().desc()).limit(_MOST_KINDS)
    if quantity and (amount := sales.field(quantity)).kind in {*NUMERIC, "anything"} - {"boolean"}:
        query = query.where(amount.column > constant(0))
    kinds = sales.database.run(lambda connection: connection.execute(query).all())
    if any(text and text.isdecimal() and int(text) > 1 for text, _ in kinds):
        return  # a count of returns, and no mark
    for text, rows in kinds:
        if text and mark_of(header, text.strip()):
            yield counted_as_sales(sales.name, header, text, rows)

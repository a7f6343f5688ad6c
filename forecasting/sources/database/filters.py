"""The config's filters as conditions of the query."""

from decimal import Decimal, InvalidOperation

import sqlalchemy as sa

from ...errors import InputError
from ...settings.source import Filter
from ..chain import Note
from ..checks.remarks import unmatched_filter
from .expressions import NUMERIC, Sql, name
from .relations import Field, Relation

_TRUTH = {"true": 1, "false": 0}


def matching(relation: Relation, header: str, rule: Filter) -> tuple[Sql, tuple[Note, ...]]:
    """The condition that a row has one of the rule's values, and a note if no row has some of them."""
    field = relation.field(header)
    values = rule.keep or rule.drop
    tests = [_equals(field, value, rule) for value in values]
    query = sa.select(*(sa.func.max(sa.case((test, 1), else_=0)) for test in tests)).select_from(relation.rows)
    seen = relation.database.run(lambda connection: connection.execute(query.where(sa.or_(*tests))).one())
    return sa.or_(*tests), unmatched_filter(rule, [v for v, occurs in zip(values, seen, strict=True) if not occurs])


def _equals(field: Field, value: bool | str, rule: Filter) -> Sql:
    if field.kind not in NUMERIC:
        if isinstance(value, bool):
            return sa.func.lower(name(field)).in_([str(int(value)), str(value).lower()])
        return name(field) == (value.encode() if field.dialect == "mysql" else value)
    try:
        number = Decimal(_TRUTH.get(str(value).lower(), value))
    except InvalidOperation:
        raise InputError(
            f"The filter on {rule.column} lists {value!r}, but that column holds numbers. Correct source.filters."
        ) from None
    if field.kind == "boolean":
        return field.column == sa.literal(bool(number))
    return field.column == (int(number) if number == number.to_integral_value() else number)

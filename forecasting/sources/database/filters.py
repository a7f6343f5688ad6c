"""The conditions of a query: the config's filters, and the stores and days that a rerun needs."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

import sqlalchemy as sa

from ...errors import InputError
from ...settings.source import Filter
from ..chain import Note
from ..checks.remarks import unmatched_filter
from .expressions import NUMERIC, Sql, as_text, constant, name
from .relations import Field, Relation

_TRUTH = {"true": 1, "false": 0}
_ORACLES_LONGEST_LIST = 1000
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def matching(relation: Relation, header: str, rule: Filter) -> tuple[Sql, tuple[Note, ...]]:
    """The condition that a row has one of the rule's values, and a note if no row has some of them."""
    field, values = relation.field(header), rule.keep or rule.drop
    meant: dict[bool | str, set[Any]]
    if field.kind in NUMERIC:
        key = sa.cast(field.column, sa.Integer) if field.kind == "boolean" else field.column
        meant = {value: {_filter_number(value, rule)} for value in values}
    else:
        key, meant = name(field), {value: _spellings(value) for value in values}
    test = among(key, sorted(set().union(*meant.values())), field.dialect)
    query = sa.select(key).where(test).distinct()
    found = relation.run(lambda connection: connection.scalars(query).all())
    seen = {Decimal(str(v)) if field.kind in NUMERIC else v.decode() if isinstance(v, bytes) else v for v in found}
    return test, unmatched_filter(rule, [value for value, forms in meant.items() if not forms & seen])


def among(key: Sql, values: Sequence[Any], dialect: str) -> Sql:
    """In a list that is written into the statement: databases limit the depth of an OR, and the parameters."""
    size = _ORACLES_LONGEST_LIST if dialect == "oracle" else len(values) or 1
    kind = sa.Unicode() if values and isinstance(values[0], str) else sa.Numeric()
    lists = (values[at : at + size] for at in range(0, len(values), size))
    return sa.or_(sa.false(), *(key.in_(sa.bindparam(None, part, kind, literal_execute=True)) for part in lists))


def unless(test: Sql) -> Sql:
    """A row for which the test is NULL does not meet it, and is kept."""
    return sa.case((test, constant(1)), else_=constant(0)) == constant(0)


def in_stores(field: Field, stores: Sequence[str]) -> Sql:
    """Written so that an index can serve it. A lax collation may let a few more rows through."""
    column, dialect = field.column, field.dialect
    numbers = [number for store in stores if (number := _number(store)) is not None]
    if field.kind == "anything":
        return sa.or_(among(column, stores, dialect), among(column, numbers, dialect))
    if field.kind in NUMERIC and field.kind != "boolean":
        return among(column, numbers, dialect)
    is_text = field.kind == "text" and dialect not in ("postgresql", "duckdb")  # whose UUIDs and enums look like it
    return among(column if is_text else as_text(column, dialect), stores, dialect)


def from_day(relation: Relation, header: str, first: date) -> list[Sql]:
    """No condition where dates are stored in a way that does not sort."""
    field = relation.field(header)
    if field.kind in ("date", "timestamp", "instant"):
        return [field.column >= sa.literal(first)]
    is_iso = all(isinstance(value, str) and _ISO_DATE.match(value) for value in relation.values(header))
    return [field.column >= constant(str(first))] if is_iso else []


def _spellings(value: bool | str) -> set[str]:
    word = str(value)
    return {str(int(value)), word, word.lower(), word.upper()} if isinstance(value, bool) else {word}


def _filter_number(value: bool | str, rule: Filter) -> Decimal:
    if (number := _number(str(_TRUTH.get(str(value).lower(), value)))) is None:
        raise InputError(
            f"The filter on {rule.column} lists {value!r}, but that column holds numbers. Correct source.filters."
        )
    return number


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() else None

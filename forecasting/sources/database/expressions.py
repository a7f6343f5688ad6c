"""Names, days and numbers in SQL, written so that every database reads them alike."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import mysql

from ..checks.limits import MAX_QUANTITY
from .relations import Field

Sql = sa.ColumnElement[Any]

NUMERIC = ("boolean", "integer", "decimal", "float")


def constant(value: str | float) -> Sql:
    """Written into the statement: a database cannot tell that two parameters in SELECT and GROUP BY are one."""
    return sa.literal(value, literal_execute=True)


def as_text(value: Sql, dialect: str) -> Sql:
    if dialect == "mysql":
        return sa.cast(value, mysql.CHAR(charset="utf8mb4"))
    return sa.cast(value, sa.Text if dialect in ("postgresql", "duckdb", "sqlite") else sa.Unicode(400))


def name(field: Field) -> Sql:
    """Text that compares letter by letter, whatever the column's collation. The number 7.0 is named 7."""
    column, dialect = field.column, field.dialect
    text = as_text(column, dialect)
    if field.kind in ("decimal", "float", "anything"):
        is_whole = sa.and_(column == sa.func.round(column), sa.func.abs(column) < constant(MAX_QUANTITY))
        if field.kind == "anything":
            is_whole = sa.case((sa.func.typeof(column) == constant("real"), is_whole), else_=sa.false())
        text = sa.case((is_whole, as_text(sa.cast(column, sa.BigInteger), dialect)), else_=text)
    if dialect == "mysql":
        return sa.cast(text, sa.LargeBinary)
    collation = {"postgresql": "C", "duckdb": "C", "sqlite": "BINARY"}.get(dialect)
    return text.collate(collation) if collation else text


def moment(field: Field, zone: Sql | None, naive_zone: str | None, with_clock: bool) -> Sql:
    """The store's day where the database can tell it, or else as much of the time as is needed to work it out."""
    column, dialect = field.column, field.dialect
    if field.kind == "date":
        return column
    if field.kind not in ("timestamp", "instant"):
        text = as_text(column, dialect)
        is_iso = text.like(constant("____-__-__%"))
        return text if with_clock else sa.case((is_iso, sa.func.substr(text, constant(1), constant(10))), else_=text)
    if not with_clock:
        return sa.cast(column, sa.Date)
    if zone is not None and dialect in ("postgresql", "duckdb"):
        if field.kind == "timestamp":
            if naive_zone is None:
                return sa.cast(column, sa.Date)
            column = sa.func.timezone(constant(naive_zone), column)
        return sa.cast(sa.func.timezone(zone, column), sa.Date)
    if dialect != "mysql":
        return column
    # MariaDB is installed without time zones. Every zone's midnight falls on a quarter of an hour.
    quarter = sa.func.lpad(sa.func.minute(column).op("DIV")(constant(15)) * constant(15), constant(2), constant("0"))
    mark = constant("Z" if field.kind == "instant" else "")
    return sa.func.concat(sa.func.left(column, constant(14)), quarter, mark)


def zone_of(store: Sql | None, zone: str, store_zones: Mapping[str, str]) -> Sql:
    if store is None or not store_zones:
        return constant(zone)
    return sa.case(*((store == constant(key), constant(own)) for key, own in store_zones.items()), else_=constant(zone))


def number(field: Field) -> tuple[Sql, Sql | None]:
    """A factor and a text, whose product is the value. The text is read, or refused, once it has been fetched."""
    column, one = field.column, constant(1)
    if field.kind == "boolean":
        return sa.cast(column, sa.Integer), None
    if field.kind == "integer":
        return column, None
    text = as_text(column, field.dialect)
    if field.kind == "anything":
        is_number: Sql = sa.func.typeof(column).in_([constant("integer"), constant("real")])
    elif field.kind in NUMERIC:
        is_number = sa.func.abs(column) < constant(MAX_QUANTITY)  # neither NaN nor infinite
    else:
        return sa.case((column.is_not(None), one)), text
    return sa.case((is_number, _exact(field)), (column.is_not(None), one)), sa.case((sa.not_(is_number), text))


def _exact(field: Field) -> Sql:
    """Floats add up differently in each order, and a server may choose a new order every night."""
    if field.kind != "float":
        return field.column
    # PostgreSQL would keep six digits of a single-precision number.
    wide = sa.cast(field.column, sa.Double) if field.dialect == "postgresql" else field.column
    return sa.cast(wide, sa.Numeric(38, 10))

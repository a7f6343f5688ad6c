"""Names, days and numbers in SQL, written so that every database reads them alike."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import mssql, mysql

from ..checks.limits import MAX_QUANTITY
from .relations import Field

Sql = sa.ColumnElement[Any]

NUMERIC = ("boolean", "integer", "decimal", "float")

_EXACT_COLLATIONS = {"postgresql": "C", "duckdb": "C", "sqlite": "BINARY", "mssql": "Latin1_General_BIN2"}
# PostgreSQL takes these for abbreviations of a fixed offset. In the tz database they are names of these zones.
_NO_ABBREVIATIONS = {"CET": "Europe/Brussels", "MET": "Europe/Brussels", "EET": "Europe/Athens", "WET": "Europe/Lisbon"}


def constant(value: str | float) -> Sql:
    """Written into the statement: a database cannot tell that two parameters in SELECT and GROUP BY are one."""
    return sa.literal(value, literal_execute=True)


def as_text(value: Sql, dialect: str) -> Sql:
    if dialect == "mysql":
        return sa.cast(value, mysql.CHAR(charset="utf8mb4"))
    return sa.cast(value, sa.Text if dialect in ("postgresql", "duckdb", "sqlite") else sa.Unicode(400))


def has_text(field: Field) -> Sql:
    trimmed = sa.func.ltrim(as_text(field.column, field.dialect))
    return trimmed.is_not(None) if field.dialect == "oracle" else trimmed != constant("")  # there, '' is NULL


def name(field: Field) -> Sql:
    """Text that compares letter by letter, whatever the column's collation. The number 7.0 is named 7."""
    column, dialect = field.column, field.dialect
    text = as_text(column, dialect)
    if field.kind in ("decimal", "float", "anything"):
        rounded = sa.func.round(column, constant(0)) if dialect == "mssql" else sa.func.round(column)
        is_whole = sa.and_(column == rounded, sa.func.abs(column) < constant(MAX_QUANTITY))
        if field.kind == "anything":
            is_whole = sa.case((sa.func.typeof(column) == constant("real"), is_whole), else_=sa.false())
        text = sa.case((is_whole, as_text(sa.cast(column, sa.BigInteger), dialect)), else_=text)
    if dialect == "mysql":
        return sa.cast(text, sa.LargeBinary)
    collation = _EXACT_COLLATIONS.get(dialect)
    return text.collate(collation) if collation else text


def moment(field: Field, zone: Sql | None, naive_zone: str | None, with_clock: bool) -> Sql:
    """The store's day where the database can tell it, or else as much of the time as is needed to work it out."""
    column, dialect = field.column, field.dialect
    if field.kind == "date":
        return column
    if field.kind not in ("timestamp", "instant"):
        text = as_text(column, dialect)
        is_iso = text.like(constant("____-__-__%"))
        part = sa.func.substring if dialect == "mssql" else sa.func.substr
        return text if with_clock else sa.case((is_iso, part(text, constant(1), constant(10))), else_=text)
    if not with_clock:
        day = sa.cast(column, sa.Date)
        return sa.func.trunc(day) if dialect == "oracle" else day  # whose dates have a time
    if zone is not None and dialect in ("postgresql", "duckdb"):
        if field.kind == "timestamp":
            if naive_zone is None:
                return sa.cast(column, sa.Date)
            column = sa.func.timezone(_zone(naive_zone), column)
        return sa.cast(sa.func.timezone(zone, column), sa.Date)
    if dialect == "mssql":  # a DATETIME would be written as `Jan 31 2025`
        return as_text(sa.cast(column, mssql.DATETIME2) if field.kind == "timestamp" else column, dialect)
    if dialect != "mysql":
        return column
    # MariaDB is installed without time zones. Every zone's midnight falls on a quarter of an hour.
    quarter = sa.func.lpad(sa.func.minute(column).op("DIV")(constant(15)) * constant(15), constant(2), constant("0"))
    mark = constant("Z" if field.kind == "instant" else "")
    return sa.func.concat(sa.func.left(column, constant(14)), quarter, mark)


def zone_of(store: Sql | None, zone: str, store_zones: Mapping[str, str]) -> Sql:
    if store is None or not store_zones:
        return _zone(zone)
    return sa.case(*((store == constant(key), _zone(own)) for key, own in store_zones.items()), else_=_zone(zone))


def _zone(zone: str) -> Sql:
    return constant(_NO_ABBREVIATIONS.get(zone, zone))


def number_text(field: Field) -> Sql:
    """A number with all its digits: of a float, SQL Server would write six, and of money two decimals."""
    column = sa.cast(field.column, sa.Integer) if field.kind == "boolean" else field.column
    is_cut = field.dialect == "mssql" and field.kind in ("float", "decimal")
    return as_text(sa.cast(column, sa.Numeric(38, 10)) if is_cut else column, field.dialect)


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
    if field.kind != "float" and (field.kind, field.dialect) != ("decimal", "mssql"):  # which may be money
        return field.column
    # PostgreSQL would keep six digits of a single-precision number.
    wide = sa.cast(field.column, sa.Double) if field.dialect == "postgresql" else field.column
    return sa.cast(wide, sa.Numeric(38, 10))

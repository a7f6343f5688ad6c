"""Voids and returns that would count as sales. Looking for them costs a scan a column."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ....settings.source import SourceSettings
from ...columns.headers import words
from ...columns.questions import Answer, Question
from ...columns.voids import KIND, counted_as_sales, flagged_by, is_moment, is_status, mark_of
from ..expressions import NUMERIC, Sql, as_text, constant
from ..relations import Relation
from .schema import as_sql

_FEW_KINDS, _MOST_KINDS, _MOST_COLUMNS = 8, 50, 5
# So that the first void of a till that has had none yet is left out too.
_USUAL_FLAGS, _USUAL_STATUSES = ("1", "t", "true", "y", "yes"), ("canceled", "cancelled", "void", "voided")


@dataclass(frozen=True)
class Marks:
    """The rows that one column marks, of one kind."""

    header: str
    reverses: bool  # they take back another row's sale, and are not merely to be left out
    test: Sql
    values: tuple[str, ...]  # those that were seen
    plus: int  # how many of them have no minus
    sure: bool  # rows with a minus do not already make up for them


def find_marks(relation: Relation, taken: Collection[str], rows: sa.FromClause, amount: Sql) -> list[Marks]:
    """`rows` are the relation's own, or those of a join with it."""
    headers = [h for h in relation.headers if h.casefold() not in taken and _could_mark(relation, h)]
    headers = sorted(headers, key=lambda header: (not flagged_by(header), not is_status(header)))[:_MOST_COLUMNS]
    return [marks for header in headers for marks in _marks(relation, header, rows, amount)]


def _could_mark(relation: Relation, header: str) -> bool:
    sample = relation.sample[header]
    few_words = all(isinstance(value, str) for value in sample) and len(set(sample)) <= _FEW_KINDS
    return bool(flagged_by(header)) or few_words


def _marks(relation: Relation, header: str, rows: sa.FromClause, amount: Sql) -> list[Marks]:
    field, flag = relation.field(header), flagged_by(header)
    text = as_text(field.column, field.dialect)
    signs = (sa.func.count(sa.case((sign, constant(1)))) for sign in (amount > constant(0), amount < constant(0)))
    query = sa.select(text, *signs).select_from(rows).group_by(text).order_by(sa.func.count().desc()).limit(_MOST_KINDS)
    kinds: Sequence[Any] = relation.run(lambda connection: connection.execute(query).all())
    counts = {value: (plus, minus) for value, plus, minus in kinds if value}
    if any(value.isdecimal() and int(value) > 1 and plus for value, (plus, _) in counts.items()):
        return []  # a count of returns, and no mark
    said = {value: mark for value in counts if (mark := mark_of(header, value.strip()))}
    lowered = sa.func.lower(sa.func.coalesce(text, constant("")))
    timed = flag and (any(map(is_moment, said)) or words(header)[-1] in ("at", "on", "date", "time"))
    found = []
    for reverses in (False, True):
        own = [value for value, mark in said.items() if (mark == "reversal") == reverses]
        flags = flag is not None and (flag == "reversal") == reverses
        usual = _USUAL_FLAGS if flags else _USUAL_STATUSES if is_status(header) and not reverses else ()
        if not (own or usual):
            continue
        test: Sql = lowered.in_(sorted({*map(str.lower, own), *usual}))
        if timed and flags:
            test = lowered.not_in(sorted({"", *(value.lower() for value in counts if value not in said)}))
        # Where any row has a minus, those may be the very refunds.
        others = kinds if "refunded" in map(said.get, own) else [row for row in kinds if row[0] in own]
        sure = reverses or not any(minus for _, _, minus in others)
        found.append(Marks(header, reverses, test, tuple(own), sum(counts[v][0] for v in own), sure))
    return found


def amount_of(relation: Relation, quantity: str | None) -> Sql:
    """For its sign. A quantity that is stored as text counts as having no minus."""
    field = relation.field(quantity) if quantity else None
    return field.column if field and field.kind in {*NUMERIC, "anything"} - {"boolean"} else constant(1)


def netted(query: sa.Select, quantity: str | None, marks: Sequence[Marks], signed: bool) -> sa.Select:
    """Without the voids, and with a minus for the returns if the quantity is `signed`."""
    returns = [own.test for own in marks if own.reverses and signed]
    query = query.where(*(~own.test for own in marks if not (own.reverses and signed)))
    columns = [
        sa.case((sa.or_(*returns), -sa.func.abs(column)), else_=column).label(name)
        if returns and name == quantity
        else column
        for name, column in query.selected_columns.items()
    ]
    return query.with_only_columns(*columns, maintain_column_froms=True)


def void_doubts(sales: Relation, source: SourceSettings) -> list[Question]:
    """`source` names the columns that were found for each role."""
    used = (*source.columns.model_dump().values(), *(rule.column for rule in source.filters))
    amount = amount_of(sales, quantity := source.columns.quantity)
    marks = find_marks(sales, {header.casefold() for header in used if header}, sales.rows, amount)
    marks = [own for own in marks if own.plus]
    own_rules = [rule.model_dump(exclude_defaults=True) for rule in source.filters]
    answer: Answer = {"source.filters": own_rules + [{"column": own.header, "drop": own.values} for own in marks]}
    if any(own.reverses or is_moment(own.values[0]) for own in marks):
        query = netted(sa.select(sales.rows), quantity, marks, signed=isinstance(amount, sa.ColumnClause))
        answer = {"source.table": "", "source.query": " ".join(as_sql(query, sales.database).splitlines())}
    way_out = "Leave such rows out with source.filters, or take them off with a query."
    return [
        Question(
            KIND, f"{counted_as_sales(sales.name, own.header, own.values[0], own.plus)} {way_out}", answers=(answer,)
        )
        for own in marks
    ]

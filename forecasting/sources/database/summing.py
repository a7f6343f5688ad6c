"""The query that joins and sums the sales where they lie."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from ...settings.inputs import KEYS
from ...settings.source import SourceSettings
from ..workspace.staging import Wanted
from .article_table import ArticleTable
from .expressions import Sql, as_text, constant, moment, name, number, zone_of
from .relations import Field, Relation

FACTORS = ("quantity", "price")
_KEYS = ("date", *KEYS, *FACTORS)


def summed(
    sales: Relation,
    fields: Mapping[str, Field],
    articles: ArticleTable | None,
    stand_ins: sa.Subquery | None,
    conditions: Sequence[Sql],
    source: SourceSettings,
    wanted: Wanted,
) -> sa.Select[Any]:
    """A row a day and key, in text; with their `amount`, and the counts `n_rows` and `n_used`."""
    keys = {role: name(fields[role]) for role in (*KEYS, *wanted.details) if role in fields}
    zone = zone_of(keys.get("store"), source.timezone, source.store_timezones) if source.timezone else None
    shifts = source.timezone is not None and (fields["date"].kind != "timestamp" or source.timestamps_in is not None)
    keys["date"] = moment(fields["date"], zone, source.timestamps_in, with_clock=shifts)
    rows = sales.rows
    if articles:
        pairs = articles.pairs
        rows = rows.outerjoin(pairs, articles.sales_key == pairs.c.article)
        keys["product_group"] = pairs.c.product_group
        if not wanted.articles:
            keys["article"] = sa.case((pairs.c.product_group.is_(None), keys["article"]))
    elif stand_ins is not None:
        rows = rows.outerjoin(stand_ins, keys["article"] == stand_ins.c.article)
        keys["article"] = sa.func.coalesce(stand_ins.c.stand_in, keys["article"])
    amount = None
    for role in FACTORS:
        if role in fields:
            factor, text = number(fields[role])
            amount = factor if amount is None else sa.cast(amount, sa.Numeric(24, 8)) * factor
            keys |= {} if text is None else {role: text}
    amount = constant(1) if amount is None else amount

    chosen = (value.label(f"{key}_key") for key, value in keys.items())
    each = sa.select(*chosen, amount.label("amount")).select_from(rows).where(*conditions).subquery()
    dialect = fields["date"].dialect
    texts = [
        as_text(each.c[f"{key}_key"] if key in keys else sa.null(), dialect).label(key)
        for key in (*_KEYS, *wanted.details)
    ]
    if dialect == "duckdb" and _looks_summed(sales, fields, wanted):  # summing again takes longer than handing it over
        one, used = constant(1).label("n_rows"), sa.cast(each.c.amount.is_not(None), sa.Integer).label("n_used")
        return sa.select(*texts, sa.cast(each.c.amount, sa.Double).label("amount"), one, used)
    total = sa.func.sum(each.c.amount)
    amount = sa.cast(total, sa.Double) if dialect == "duckdb" else as_text(total, dialect)
    counts = sa.func.count().label("n_rows"), sa.func.count(each.c.amount).label("n_used")
    return sa.select(*texts, amount.label("amount"), *counts).group_by(*(each.c[f"{key}_key"] for key in keys))


def _looks_summed(sales: Relation, fields: Mapping[str, Field], wanted: Wanted) -> bool:
    """By its columns, a table has about a row a series and day if it has dates and nothing but what is read."""
    by_series = wanted.articles or "article" not in fields
    return by_series and fields["date"].kind == "date" and "quantity" in fields and len(fields) == len(sales.headers)

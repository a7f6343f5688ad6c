"""Finding the stock, and the prices, open orders and terms where they are plain."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa

from ....settings.inputs import DELIVERIES, KEYS, PRICES, STOCK, TERMS, Input
from ....settings.source import SourceSettings
from ...checks.remarks import some
from ...columns.headers import match_headers, means, mentions, rank
from ...columns.voids import flagged_by
from ..columns import named
from ..expressions import moment
from ..relations import Relation
from .schema import Schema, as_sql, is_about

Columns = dict[str, str]


def _is_stock(name: str, relation: Relation, columns: Columns) -> bool:
    plain = rank(columns["on_hand"], "on_hand") == 0 or is_about(name, "on_hand")
    return plain and not is_about(name, "movement")


def _are_open_orders(name: str, relation: Relation, columns: Columns) -> bool:
    """A table that also says what has come holds past orders too, and needs a query."""
    has_come = any(mentions(header, "status arrived") or flagged_by(header) for header in relation.headers)
    return not has_come and (is_about(name, "purchase ordered") or rank(columns["date"], "delivery_date") == 0)


def _are_terms(name: str, relation: Relation, columns: Columns) -> bool:
    keyed = set(KEYS) & set(columns) or len(relation.sample[columns.get("lead_days", relation.headers[0])]) == 1
    return bool(keyed and {"lead_days", "review_days", "order_weekdays"} & set(columns))


_TESTS: dict[Input, Callable[[str, Relation, Columns], bool]] = {
    PRICES: lambda name, relation, columns: is_about(name, "price") and not is_about(name, "purchase"),
    STOCK: _is_stock,
    DELIVERIES: _are_open_orders,
    TERMS: _are_terms,
}


def find_supply(schema: Schema, source: SourceSettings) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """The config's sections, and what was seen but is not plain. `source` names its columns."""
    sections, doubts = {}, []
    others = {name: relation for name, relation in schema.tables.items() if not _holds_sales(name, source)}
    for declared, is_it in _TESTS.items():
        fitting = {name: own for name in others if (own := _columns(name, others[name], declared, source))}
        found = [
            name
            for name, columns in fitting.items()
            if is_it(name, others[name], {k: v for k, v in columns.items() if v})
        ]
        if len(found := [name for name in found if is_about(name, "on_hand") and declared is STOCK] or found) == 1:
            sections[declared.name] = {"table": found[0], "columns": fitting[found[0]]}
        elif found:
            doubts.append(f"The {declared.name} could be in {some(found)}. Name the table in {declared.name}.table.")
    if STOCK.name not in sections:  # without it there are no orders
        return {name: keys for name, keys in sections.items() if name == PRICES.name}, doubts
    unread = [name for name in others if is_about(name, "purchase") and not means(name.removesuffix("s"), "supplier")]
    if DELIVERIES.name not in sections and unread:
        doubts.append(f"Open orders may be in {some(unread)}. Select them in deliveries.query, lest they be repeated.")
    return sections, doubts


def _holds_sales(name: str, source: SourceSettings) -> bool:
    first = (source.query or "").partition("\nFROM ")[2].partition(" AS ")[0]
    return name in (source.table, first.replace('"', "").replace("`", ""))


def _columns(name: str, relation: Relation, declared: Input, source: SourceSettings) -> Columns | None:
    """All of them, with "" for one that has a usual name and must not be read."""
    found = {}
    for column in declared.columns:
        headers = match_headers(relation.headers, column.role or column.name)
        if column.name in KEYS and (same := named(relation, getattr(source.columns, column.name) or "")):
            headers = same
        if column.name == "article" and source.articles and source.articles.table == name:
            headers = [str(source.articles.article)]
        elif column.name == "article" and not headers and is_about(name, "article"):
            headers = named(relation, "id")
        if len(headers) == 1:
            found[column.name] = headers[0]
        elif headers or column.required:
            return None
    if "article" in found and "product_group" in found:
        found["product_group"] = ""
    if declared is STOCK and (date := found.get("date")) and (mentions(date, "created") or rank(date, "date") == 1):
        found["date"] = ""  # of the row's entry or of a last sale, and not of the count
    keyed = {"article", "product_group"} & set(found) and ("store" in found or not source.columns.store)
    return found if keyed or declared in (PRICES, TERMS) else None


def prices_in_sales(sales: Relation, source: SourceSettings, price: str) -> dict[str, Any]:
    """Each day's mean price, so that the lines of the receipts need not travel."""
    given = source.columns
    keys = {"date": moment(sales.field(str(given.date)), None, None, False)}
    keys |= {role: sales.rows.c[header] for role in ("store", "article") if (header := getattr(given, role))}
    mean = sa.func.avg(sales.rows.c[price]).label("price")
    query = sa.select(*(key.label(role) for role, key in keys.items()), mean).where(sales.rows.c[price] > 0)
    return {"query": as_sql(query.group_by(*keys.values()), sales.database)}

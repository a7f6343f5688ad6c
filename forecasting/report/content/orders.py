"""A store's order and its stock alerts, and whether they are still today's."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from operator import itemgetter

from ...formats import counted, day, exact
from ...warehouse.queries import query
from ..snapshot import CHOSEN, CHOSEN_ARTICLES, Row, Snapshot
from .standing import Age, Key
from .week import natural_order

STOCK_ALERT_TITLES = {
    "runs_out": "Runs out",
    "expires": "Expires",
    "overstock": "Too much",
    "overdue": "Overdue",
    "no_orders": "No order",
}
STOCK_ALERTS_SHOWN = 8  # before the rest is folded away; a large store has hundreds

# The notes that say why an order is missing, in whole or in part, each with the stores that it concerns.
_GAPS = """(
    SELECT DISTINCT series.store, product_group, message FROM notes JOIN series USING (run_id)
    WHERE kind IN ('no_orders', 'no_stock', 'old_stock', 'bad_terms') AND coalesce(notes.store = series.store, true)
)"""


@dataclass(frozen=True)
class Delivery:
    """The lines that are ordered together and arrive together."""

    order_date: date
    supplier: str | None
    delivery_date: date
    lines: list[Row]


@dataclass(frozen=True)
class StoreOrder:
    """Lines are rows of the table orders, with `title`, `name` and `unit`."""

    store: str
    morning: date  # the first on which the store orders
    age: Age
    due: list[Row]  # on that morning
    later: list[Row]  # on another one, by when a newer run will have worked them out again
    needless: list[Row]  # of quantity 0
    alerts: list[Row]
    gaps: list[str]  # why lines are missing
    is_made: bool  # False must never read as 'nothing to order'

    def is_old(self, today: date) -> bool:
        """Then the later lines are too: they would pass for a whole order, with the daily articles missing."""
        return self.morning < today or self.age.is_stale(today)

    def is_due(self, today: date) -> bool:
        """After a run in the evening, tomorrow's order is due as well."""
        return self.morning <= max(today, self.age.known_until + timedelta(days=1))

    def heading(self, today: date) -> str:
        if not self.is_made:
            return "No order could be made"
        when = f"{day(self.morning)} {self.morning.year}"
        if self.is_old(today):
            return f"OUT OF DATE, do not order from it: the order for {when}"
        return f"Today's order, {when}" if self.morning == today else f"Nothing is due today. The order for {when}"


def stores_with(snapshot: Snapshot, *tables: str) -> set[str]:
    """Those of the chosen stores that have rows in any of the tables."""
    each = (f"SELECT DISTINCT store FROM {table} WHERE {CHOSEN}" for table in tables)
    return {store for (store,) in snapshot.sql(" UNION ".join(each)).fetchall()}


def ordering_stores(snapshot: Snapshot) -> set[str]:
    """Those that have an order, or should have had one."""
    return stores_with(snapshot, "orders", "stock_alerts", _GAPS)


def read_order(snapshot: Snapshot, store: str, age: Age) -> StoreOrder:
    rows = snapshot.rows(query("report/orders").format(chosen=CHOSEN), store=store)
    first = rows[0]["first_date"] if rows else age.known_until + timedelta(days=1)
    lines = sorted(
        (
            row
            for row in rows
            if (not snapshot.suppliers or row["supplier"] in snapshot.suppliers)
            and (not snapshot.articles or row["article"] in snapshot.articles)
        ),
        key=_place,
    )
    alerts = snapshot.rows(query("report/stock_alerts").format(chosen=CHOSEN_ARTICLES), store=store)
    if snapshot.suppliers:
        supplied = {(line["product_group"], line["article"]) for line in lines}
        alerts = [alert for alert in alerts if (alert["product_group"], alert["article"]) in supplied]
    gaps = f"SELECT DISTINCT message FROM {_GAPS} WHERE store = $store AND {CHOSEN} ORDER BY message"
    return StoreOrder(
        store,
        first,
        age,
        due=[line for line in lines if line["quantity"] > 0 and line["order_date"] == first],
        later=[line for line in lines if line["quantity"] > 0 and line["order_date"] > first],
        needless=[line for line in lines if not line["quantity"] > 0],
        alerts=alerts,
        gaps=[message for (message,) in snapshot.sql(gaps, store=store).fetchall()],
        is_made=bool(rows),
    )


def read_orders(snapshot: Snapshot, ages: dict[Key, Age]) -> Iterator[StoreOrder]:
    """One store at a time, so that a chain's need not fit in memory."""
    for store in sorted(ordering_stores(snapshot), key=natural_order):
        yield read_order(snapshot, store, ages[store, None])


def deliveries(lines: list[Row]) -> list[Delivery]:
    together = groupby(lines, itemgetter("order_date", "supplier", "delivery_date"))
    return [Delivery(ordered, supplier, arrives, list(own)) for (ordered, supplier, arrives), own in together]


def pack_count(line: Row) -> int:
    return round(line["quantity"] / line["pack"])


def packs_in_words(line: Row) -> str:
    """Like '2 packs of 12', or nothing for what is ordered singly or by weight."""
    return (
        f"{counted(pack_count(line), 'pack')} of {exact(line['pack'])}" if line["quantity"] and line["pack"] > 1 else ""
    )


def _place(line: Row) -> tuple[object, ...]:
    supplier = line["supplier"] is None, natural_order(line["supplier"])
    shelf = natural_order(line["product_group"]), natural_order(line["title"]), line["article"] or ""
    return line["order_date"], supplier, line["delivery_date"], shelf

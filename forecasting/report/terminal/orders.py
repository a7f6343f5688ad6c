"""Orders as lines of plain text."""

from collections.abc import Iterator
from datetime import date

from ...formats import counted, day, exact
from ...names import titled
from ..content.orders import STOCK_ALERTS_SHOWN, StoreOrder, deliveries, packs_in_words, read_orders
from ..content.replay import read_replay
from ..content.standing import Age, Key, read_ages
from ..snapshot import Row, Snapshot
from .columns import one_line, table


def orders_in_text(snapshot: Snapshot, today: date) -> Iterator[str]:
    """Nothing but the orders, of the stores that have any from the chosen suppliers."""
    for order in read_orders(snapshot, read_ages(snapshot)):
        if order.due or order.later or order.needless or order.gaps:
            yield from (one_line(titled("Store", order.store)), *order_in_text(order, today), "")


def order_in_text(order: StoreOrder, today: date) -> Iterator[str]:
    size = f": {counted(len(order.due), 'line') if order.due else 'nothing to order'}" if order.is_made else ""
    yield from ("", f"{order.heading(today)}{size}.", *map(one_line, order.gaps))
    for delivery in deliveries(order.due):
        supplier = f"From {one_line(delivery.supplier)}, arriving" if delivery.supplier else "Arriving"
        yield from ("", f"{supplier} on {day(delivery.delivery_date)}:")
        yield from table(["Code", "Name", ">Order", "Unit", "Packs", ">In stock"], [*map(_cells, delivery.lines)])
    if order.later:
        days = ", ".join(map(day, sorted({line["order_date"] for line in order.later})))
        yield from ("", f"Not due yet: {counted(len(order.later), 'line')}, to be ordered on {days}.")
    if order.alerts:
        yield from ("", "Stock that needs a look:")
    for number, alert in enumerate(order.alerts[:STOCK_ALERTS_SHOWN], start=1):
        subject = titled("Article" if alert["article"] else "Group", alert["title"])
        yield f"{number:>2}. {one_line(subject)}: {alert['message']}"
    if (more := len(order.alerts) - STOCK_ALERTS_SHOWN) > 0:
        yield f"    And {more:,} more, on the page and in the workbook."
    if order.is_old(today) and order.due:  # once more, for whoever sees only the end of a long list
        yield from ("", "The order above is OUT OF DATE. `shelfcast run` makes today's, once the sales are in.")


def orders_in_brief(snapshot: Snapshot, ages: dict[Key, Age], today: date) -> Iterator[str]:
    rows = [
        [
            order.store,
            day(order.morning) + (", OUT OF DATE" if order.is_old(today) else "") if order.is_made else "no order",
            f"{len(order.due):,}",
            f"{len(order.alerts):,}",
        ]
        for order in read_orders(snapshot, ages)
    ]
    if rows:
        yield from ("", *table(["Store", "Order for", ">Lines", ">Stock alerts"], rows))


def replay_in_text(snapshot: Snapshot) -> Iterator[str]:
    if replay := read_replay(snapshot):
        yield from (
            "",
            one_line(replay.opening),
            *table(["", ">Shelfcast", ">Simple rule"], replay.rows),
            replay.caveat,
        )


def _cells(line: Row) -> list[str]:
    name = line["name"] if line["article"] else line["product_group"]
    stock = "" if line["on_hand"] is None else exact(line["on_hand"])
    return [line["article"] or "", name or "", exact(line["quantity"]), line["unit"] or "", packs_in_words(line), stock]

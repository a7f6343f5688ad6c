"""The workbook's sheets of orders, stock alerts and articles."""

from collections.abc import Iterator, Sequence
from datetime import date

from ..content.articles import first_stretch, read_articles, status_word
from ..content.orders import STOCK_ALERT_TITLES, StoreOrder, pack_count
from ..snapshot import Row, Snapshot
from .sheets import Field, Sheet

_STORE, _GROUP = Field("Store", "text", 16), Field("Group", "text", 18)
_CODE, _NAME, _UNIT = Field("Article", "text", 15), Field("Name", "text", 28), Field("Unit", "text", 7)
_ORDER = {
    "store": _STORE,
    "supplier": Field("Supplier", "text", 20),
    "article": _CODE,
    "name": _NAME,
    "order_date": Field("Order on", "due", 28),
    "quantity": Field("Order", "exact", 9),
    "unit": _UNIT,
    "packs": Field("Packs", "count", 8),
    "delivery_date": Field("Arrives", "date", 17),
    "product_group": _GROUP,
    "on_hand": Field("In stock", "amount", 9),
    "on_order": Field("On its way", "amount", 9),
    "stock_at_delivery": Field("Left when it arrives", "amount"),
    "demand": Field("Sells until the next", "amount"),
    "stockout_chance": Field("Chance of running out", "share", 13),
    "expected_waste": Field("Expected waste", "amount"),
    "reason": Field("Why", "remark", 60),
}
PRINTED_OF_ORDER = 9  # columns


def order_sheet(orders: Iterator[StoreOrder], today: date, due: bool) -> Sheet:
    """The lines that are due, or else the others: the later ones and those of 0."""

    def cells(line: Row, old: bool) -> list[object]:
        own = {
            "name": line["name"] if line["article"] else line["product_group"],
            "packs": pack_count(line) if line["pack"] > 1 else None,
            # As text too: a preview in a mail program knows no conditional formats.
            "order_date": f"OUT OF DATE: {line['order_date']}" if old else line["order_date"],
        }
        return [own.get(name, line.get(name)) for name in _ORDER]

    def rows() -> Iterator[Sequence[object]]:
        for order in orders:
            for gap in order.gaps if due else ():
                warning = {
                    "store": order.store,
                    "order_date": "INCOMPLETE" if order.is_made else "NO ORDER",
                    "reason": gap,
                }
                yield [*map(warning.get, _ORDER)]
            yield from (
                cells(line, order.is_old(today)) for line in (order.due if due else order.later + order.needless)
            )

    return list(_ORDER.values()), rows()


def stock_sheet(orders: Iterator[StoreOrder]) -> Sheet:
    fields = [_STORE, _CODE, _NAME, Field("Kind", "text"), Field("Alert", "prose", 90), Field("At stake", "amount")]
    rows = (
        [order.store, row["article"], row["title"], STOCK_ALERT_TITLES[row["kind"]], row["message"], row["at_stake"]]
        for order in orders
        for row in order.alerts
    )
    return fields, rows


def articles_sheet(snapshot: Snapshot, stores: Sequence[str], dates: Sequence[date]) -> Sheet:
    columns = {
        "store": _STORE,
        "article": _CODE,
        "name": _NAME,
        "product_group": _GROUP,
        "status": Field("Status", "text", 12),
        "unit": _UNIT,
        "week_forecast": Field(f"Forecast, next {first_stretch(snapshot.timeframe)}", "strong", 15),
        "week_lower_80": Field("Likely from", "amount"),
        "week_upper_80": Field("Likely to", "amount"),
        "holdout_wape": Field("Missed by", "share"),
        "naive_wape": Field("A simple guess missed by", "share", 15),
        "last_sale": Field("Last sale", "period", 17),
    }

    def rows() -> Iterator[Sequence[object]]:
        for store in stores:
            for row in read_articles(snapshot, store, "dates, closed, forecast"):
                coming = zip(row["dates"], row["closed"], row["forecast"], strict=True)
                cells = {when: "closed" if closed else forecast for when, closed, forecast in coming}
                yield [*map((row | {"status": status_word(row)}).get, columns), *map(cells.get, dates)]

    return [*columns.values(), *(Field(when, "amount", 12) for when in dates)], rows()

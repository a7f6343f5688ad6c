"""The order as plain rows for a supplier or an ERP system, which act on them without a second look."""

from datetime import date

import pyarrow as pa

from ...errors import InputError
from ...formats import counted, dated
from ...names import titled
from ..snapshot import Snapshot
from .orders import StoreOrder, pack_count, read_orders, stores_with
from .standing import read_ages

_TEXTS = ("store", "supplier", "product_group", "article", "name")
_SCHEMA = pa.schema(
    {
        **dict.fromkeys(_TEXTS, pa.string()),
        "quantity": pa.float64(),
        "unit": pa.string(),
        "packs": pa.int64(),
        "order_date": pa.date32(),
        "delivery_date": pa.date32(),
    }
)
_STORES_NAMED = 3


def order_rows(snapshot: Snapshot, today: date, kept_run: bool) -> tuple[pa.RecordBatchReader, list[str]]:
    """The lines that are due, and notes on what was left out. A run that is asked for by name is given as it was."""
    if not stores_with(snapshot, "orders"):
        raise InputError("These results hold no orders. Give the config [stock] and [terms], and run `shelfcast run`.")
    batches, old, early = [], [], []
    for order in read_orders(snapshot, read_ages(snapshot)):
        if order.is_old(today):
            old.append(_brief(order))
        if kept_run or (order.is_due(today) and not order.is_old(today)):
            lines = [line | {"quantity": round(line["quantity"], 6), "packs": pack_count(line)} for line in order.due]
            batches.append(pa.RecordBatch.from_pylist(lines, _SCHEMA))
        elif not order.is_old(today):
            early.append(order.date)
    notes = [_out_of_date(old) + ("" if kept_run else " It is left out.")] if old else []
    if old and not batches and not early:
        raise InputError(
            f"{_out_of_date(old)} Nothing was written. `shelfcast run` makes today's order once the sales are in; "
            "to write the old one all the same, add --run with its name from `shelfcast runs`."
        )
    if not any(map(len, batches)):
        notes.append(f"Nothing is due today{f': the next order is on {dated(min(early))}' if early else ''}.")
    return pa.RecordBatchReader.from_batches(_SCHEMA, batches), notes


def old_order_notes(snapshot: Snapshot, today: date) -> list[str]:
    old = [_brief(order) for order in read_orders(snapshot, read_ages(snapshot)) if order.is_old(today)]
    return [_out_of_date(old)] if old else []


def _brief(order: StoreOrder) -> str:
    return f"{titled('Store', order.store)} (for {dated(order.date)})"


def _out_of_date(stores: list[str]) -> str:
    more = len(stores) - _STORES_NAMED
    others = f" and {counted(more, 'other store')}" if more > 0 else ""
    return f"The order of {', '.join(stores[:_STORES_NAMED])}{others} is out of date."

"""The order as plain rows for a supplier or an ERP system, which act on them without a second look."""

from datetime import date

import pyarrow as pa

from ...errors import InputError
from ...formats import counted, dated
from ...names import titled
from ..snapshot import Snapshot
from .orders import pack_count, read_orders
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
    """The lines that are due, and notes on what is missing. A run that is asked for by name is given as it was."""
    notes = order_notes(snapshot, today, left_out=not kept_run)
    batches, coming = [], []
    for order in read_orders(snapshot, read_ages(snapshot)):
        if order.is_made and (kept_run or not order.is_old(today)):
            due = order.due if kept_run or order.is_due(today) else []
            lines = [line | {"quantity": round(line["quantity"], 6), "packs": pack_count(line)} for line in due]
            batches.append(pa.RecordBatch.from_pylist(lines, _SCHEMA))
            coming += [line["order_date"] for line in order.due + order.later]
    if not batches and not notes:
        raise InputError("These results hold no orders. Give the config [stock] and [terms], and run `shelfcast run`.")
    if not batches:
        raise InputError(
            f"{' '.join(notes)} Nothing was written. `shelfcast run` makes today's order once sales and stock are in; "
            "to write an old one all the same, add --run with its name from `shelfcast runs`."
        )
    if not any(map(len, batches)):
        notes.append(f"Nothing is due today{f': the next order is on {dated(min(coming))}' if coming else ''}.")
    return pa.RecordBatchReader.from_batches(_SCHEMA, batches), notes


def order_notes(snapshot: Snapshot, today: date, left_out: bool = False) -> list[str]:
    """Which orders are out of date, and why any are missing."""
    old, gaps = [], []
    for order in read_orders(snapshot, read_ages(snapshot)):
        gaps += order.gaps
        if order.is_made and order.is_old(today):
            old.append(f"{titled('Store', order.store)} (for {dated(order.morning)})")
    others = f" and {counted(len(old) - _STORES_NAMED, 'other store')}" if len(old) > _STORES_NAMED else ""
    out_of_date = (
        f"The order of {', '.join(old[:_STORES_NAMED])}{others} is out of date.{' It is left out.' * left_out}"
    )
    return [*[out_of_date] * bool(old), *dict.fromkeys(gaps)]

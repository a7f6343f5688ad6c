"""Writing the results to a file of the kind that its name says."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from ..errors import InputError, ShelfcastError
from ..names import check_names
from ..tables import PUBLIC
from .content.order_file import order_notes, order_rows
from .folder import replacing_file
from .snapshot import CHOSEN, CHOSEN_ARTICLES, Snapshot
from .spreadsheet.workbook import write_workbook

_ROWS_AT_A_TIME = 100_000
_FORMULA = r"^([\t\r\n]|[\s\p{Z}]*[=+\-@＝＋－＠])"  # what a spreadsheet would work out, not show
_SORTED_BY = {"store_alerts": "store, rank", "stock_alerts": "store, at_stake DESC, product_group, article, kind"}


def check_export(path: Path, table: str | None, order: bool = False) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv", ".parquet"):
        raise InputError(f"Cannot tell what to write to {path}. End its name with .xlsx, .csv or .parquet.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Make it first, or choose another.")
    if table is not None and path.suffix.lower() == ".xlsx":
        raise InputError("A workbook has sheets of its own. Leave out --table, or write .csv or .parquet.")
    if table is not None and order:
        raise InputError("--order and --supplier write the order that is due. Leave them out, or leave out --table.")
    check_names("table", [table] if table else [], PUBLIC)


def export_results(
    snapshot: Snapshot, path: Path, today: date, table: str | None = None, order: bool = False, kept_run: bool = False
) -> Sequence[str]:
    """What the user should know of the file. One that is already there is replaced only by a whole one."""
    kind = path.suffix.lower()
    try:
        with replacing_file(path) as draft:
            if kind == ".xlsx":
                write_workbook(snapshot, draft, today)
                return order_notes(snapshot, today)
            if order:
                rows, notes = order_rows(snapshot, today, kept_run)
            else:
                notes = order_notes(snapshot, today) if table == "orders" else []
                rows = _rows(snapshot, table or ("article_forecasts" if snapshot.articles else "forecasts"), kind)
            if kind == ".csv":
                _write_csv(rows, draft, for_excel=not order)
            else:
                _write_parquet(rows, draft)
            return notes
    except OSError as error:
        hint = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise ShelfcastError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.{hint}") from error


def _rows(snapshot: Snapshot, name: str, kind: str) -> pa.RecordBatchReader:
    types = {column.name: column.type for column in PUBLIC[name].columns}
    by_series = {"store", "product_group"} <= set(types)
    if (snapshot.stores or snapshot.groups) and not by_series:
        raise InputError(f"The table {name} is not split by store and group. Leave out --store and --group.")
    if snapshot.articles and "article" not in types:
        raise InputError(f"The table {name} is not split by article. Leave out --article.")
    chosen = CHOSEN_ARTICLES if snapshot.articles else CHOSEN if by_series else "true"
    columns = (
        f'"{column}"::VARCHAR AS "{column}"' if kind == ".csv" and type_.endswith("[]") else f'"{column}"'
        for column, type_ in types.items()
    )
    rows = snapshot.sql(
        f"SELECT {', '.join(columns)} FROM {name} WHERE {chosen} ORDER BY {_SORTED_BY.get(name, 'ALL')}"
    )
    return rows.to_arrow_reader(_ROWS_AT_A_TIME)


def _write_parquet(rows: pa.RecordBatchReader, path: Path) -> None:
    with path.open("wb") as file, parquet.ParquetWriter(file, rows.schema) as writer:
        for batch in rows:
            writer.write_batch(batch)


def _write_csv(rows: pa.RecordBatchReader, path: Path, for_excel: bool) -> None:
    """Without a byte order mark Excel misreads all but ASCII. With one, other programs misread the first heading."""
    with path.open("wb") as file:
        file.write(f"{','.join(rows.schema.names)}\n".encode("utf-8-sig" if for_excel else "utf-8"))
        with csv.CSVWriter(file, rows.schema, write_options=csv.WriteOptions(include_header=False)) as writer:
            for batch in rows:
                writer.write_batch(pa.record_batch([_inert(column) for column in batch.columns], schema=rows.schema))


def _inert(column: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(column, _FORMULA, r"'\1") if pa.types.is_string(column.type) else column

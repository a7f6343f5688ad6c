"""Writing the results to a file of the kind that its name says."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from ..errors import InputError, ShelfcastError
from ..names import check_names
from ..tables import PUBLIC
from .folder import replacing_file
from .snapshot import CHOSEN, Snapshot
from .spreadsheet.workbook import write_workbook

_ROWS_AT_A_TIME = 100_000
_FORMULA = r"^([\t\r\n]|[\s\p{Z}]*[=+\-@＝＋－＠])"  # what a spreadsheet would work out, not show


def check_export(path: Path, table: str | None) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv", ".parquet"):
        raise InputError(f"Cannot tell what to write to {path}. End its name with .xlsx, .csv or .parquet.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Make it first, or choose another.")
    if table is not None and path.suffix.lower() == ".xlsx":
        raise InputError("A workbook has sheets of its own. Leave out --table, or write .csv or .parquet.")
    check_names("table", [table] if table else [], PUBLIC)


def export_results(snapshot: Snapshot, path: Path, table: str | None = None) -> None:
    """A file that is already there is replaced only by a whole one."""
    kind = path.suffix.lower()
    try:
        with replacing_file(path) as draft:
            if kind == ".xlsx":
                write_workbook(snapshot, draft)
            else:
                (_write_csv if kind == ".csv" else _write_parquet)(_rows(snapshot, table or "forecasts"), draft)
    except OSError as error:
        hint = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise ShelfcastError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.{hint}") from error


def _rows(snapshot: Snapshot, name: str) -> pa.RecordBatchReader:
    columns = [column.name for column in PUBLIC[name].columns]
    by_series = {"store", "product_group"} <= set(columns)
    if (snapshot.stores or snapshot.groups) and not by_series:
        raise InputError(f"The table {name} is not split by store and group. Leave out --store and --group.")
    order = "store, rank" if name == "store_alerts" else "ALL"
    return snapshot.sql(f"FROM {name} WHERE {CHOSEN if by_series else 'true'} ORDER BY {order}").to_arrow_reader(
        _ROWS_AT_A_TIME
    )


def _write_parquet(rows: pa.RecordBatchReader, path: Path) -> None:
    with path.open("wb") as file, parquet.ParquetWriter(file, rows.schema) as writer:
        for batch in rows:
            writer.write_batch(batch)


def _write_csv(rows: pa.RecordBatchReader, path: Path) -> None:
    with path.open("wb") as file:
        # Without the mark, Excel misreads all but ASCII.
        file.write(f"\N{BYTE ORDER MARK}{','.join(rows.schema.names)}\n".encode())
        with csv.CSVWriter(file, rows.schema, write_options=csv.WriteOptions(include_header=False)) as writer:
            for batch in rows:
                writer.write_batch(pa.record_batch([_inert(column) for column in batch.columns], schema=rows.schema))


def _inert(column: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(column, _FORMULA, r"'\1") if pa.types.is_string(column.type) else column

"""The rows of a DataFrame, as the rows of a database or a file are handed on."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...settings.inputs import KEYS, TERMS, Column, Input
from ..checks.remarks import some, unused_columns
from ..columns.headers import rank
from ..rows.by_store import in_store_order
from ..rows.typed import CHUNK_ROWS, Fetched, codes_of, no_rows
from .columns import as_days, as_names, as_numbers


def fetch_frame(frame: pd.DataFrame, declared: Input, zone: str | None, where: str | None = None) -> Fetched:
    """A frame's columns bear the declared names. The frame stays as it is."""
    where = where or declared.name
    if isinstance(frame, pd.DataFrame) and frame.shape == (0, 0) and not declared.open_ended:
        return Fetched(where, [no_rows(declared)], {name: name for name in declared.names})
    require_columns(frame, where, [column.name for column in declared.columns if column.required])
    columns = [
        column for column in declared.columns if column.name in frame and not _is_driver(frame, column, declared)
    ]
    found = {column.name: column.name for column in columns}
    others = [name for name in frame.columns if name not in found]
    if declared.name != "sales":
        _refuse_misnamed_keys(others, declared, found)
    typed = {column.name: _typed(frame[column.name], column, where, zone) for column in columns}
    values = {str(name): as_numbers(frame[name], where) for name in others if declared.open_ended}
    if declared.open_ended and not values:
        raise InputError(f"{where} has no column beside its keys. Add a numeric one, such as promo or price.")
    notes = unused_columns(where, others) if declared is TERMS else ()
    rows = pd.DataFrame(typed | values, index=pd.RangeIndex(len(frame)), copy=False)
    return Fetched(where, _chunks(rows), found, notes, tuple(values))


def require_columns(frame: object, name: str, columns: list[str]) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}.")
    if missing := [column for column in columns if column not in frame.columns]:
        in_index = " Call reset_index() on it." if set(missing) & set(frame.index.names) else ""
        raise InputError(
            f"{name} has no column {', '.join(map(repr, missing))}. It needs {', '.join(columns)}, "
            f"and has {some(list(frame.columns), shown=20) or 'none'}.{in_index}"
        )
    if frame.columns.has_duplicates:
        raise InputError(f"{name} has two columns named {frame.columns[frame.columns.duplicated()][0]!r}. Keep one.")


def _is_driver(frame: pd.DataFrame, column: Column, declared: Input) -> bool:
    is_number = pd.api.types.is_numeric_dtype(frame[column.name]) and frame[column.name].notna().any()
    return declared.open_ended and column.name == "end" and is_number


def _typed(values: pd.Series, column: Column, where: str, zone: str | None) -> Any:
    if column.kind == "date":
        return as_days(values, where, zone, column.required).astype("datetime64[s]")
    if column.kind == "number" or (column.kind == "share" and pd.api.types.is_numeric_dtype(values)):
        return as_numbers(values, where)
    return as_names(values)


def _refuse_misnamed_keys(others: list[Any], declared: Input, found: dict[str, str]) -> None:
    """Rows under `store_id` would be taken for those of all stores."""
    for key in KEYS:
        if (
            key in declared.names
            and key not in found
            and (alike := [n for n in others if rank(str(n), key) is not None])
        ):
            other = "if it is a driver, to a name that says so" if declared.open_ended else "leave it out"
            raise InputError(
                f"Column {alike[0]!r} of {declared.name} looks like the {key.replace('_', ' ')}. "
                f"Rename it to {key!r}, or, {other}."
            )


def _chunks(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    if len(rows) <= CHUNK_ROWS or "store" not in rows:
        yield rows
        return
    rows = in_store_order(rows)
    codes = codes_of(rows["store"])
    for start, stop in pairwise([*np.unique(np.searchsorted(codes, codes[::CHUNK_ROWS])), len(rows)]):
        yield rows.iloc[start:stop]


def own_terms(row: dict[str, Any]) -> Fetched:
    return fetch_frame(pd.DataFrame([row]), TERMS, None, "the config")

"""Collecting rows, series by series, into typed Arrow tables."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from .declaration import Table

Block = Mapping[str, Any]
"""Rows of one table by column: an array or list of values, or one value for every row. A column left out is NULL."""

Row = dict[str, Any]

Blocks = dict[str, list[Block]]
"""Blocks by table name."""

_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "DATE": pa.date32(),
    "DOUBLE": pa.float64(),
    "INTEGER": pa.int32(),
    "BOOLEAN": pa.bool_(),
    "TIMESTAMP": pa.timestamp("us"),
    "FLOAT[]": pa.list_(pa.float32()),
}


def to_arrow(table: Table, blocks: Sequence[Block]) -> pa.Table:
    """The blocks as one table with the declared columns. NaN becomes NULL."""
    if not blocks:
        return _empty(table)
    unknown = {name for block in blocks for name in block} - {column.name for column in table.columns}
    if unknown:
        raise KeyError(f"the table {table.name} declares no column {sorted(unknown)}")
    lengths = [next((len(value) for value in block.values() if _is_many(value)), 1) for block in blocks]
    return pa.table(
        {
            column.name: _column([block.get(column.name) for block in blocks], lengths, _ARROW_TYPES[column.type])
            for column in table.columns
        }
    )


def block_of(rows: list[Row]) -> Block:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


@cache
def _empty(table: Table) -> pa.Table:
    return pa.table({column.name: pa.nulls(0, _ARROW_TYPES[column.type]) for column in table.columns})


def _is_many(value: Any) -> bool:
    return isinstance(value, np.ndarray | list)


def _column(parts: list[Any], lengths: list[int], kind: pa.DataType) -> pa.Array:
    if not any(map(_is_many, parts)):
        return _repeated(parts, lengths, kind)
    if all(isinstance(part, np.ndarray) and part.ndim == 1 for part in parts):
        return pa.array(np.concatenate(parts), kind, from_pandas=True)
    values: list[Any] = []
    for part, length in zip(parts, lengths, strict=True):
        values.extend(part if _is_many(part) else [part] * length)
    return _array(values, kind)


def _repeated(values: list[Any], lengths: list[int], kind: pa.DataType) -> pa.Array:
    if all(value is None for value in values):
        return pa.nulls(sum(lengths), kind)
    if set(lengths) == {1}:
        return _array(values, kind)
    if kind == pa.string() and len(set(values)) == 1:
        return pa.repeat(pa.scalar(values[0], kind), sum(lengths))
    return _array(values, kind).take(pa.array(np.repeat(np.arange(len(values)), lengths), from_pandas=False))


def _array(values: list[Any], kind: pa.DataType) -> pa.Array:
    if kind == pa.date32():
        return pa.array(np.array(values, dtype="datetime64[D]"), kind, from_pandas=True)
    return pa.array(values, kind, from_pandas=True)

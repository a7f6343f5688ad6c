"""The cells of all files as one table of values."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....arrays import Floats
from ..cells import Column, combined
from ..journal import Journal
from ..parts import Part
from ..request import KEYS, Request, Role
from .dates import read_dates
from .names import read_names
from .numbers import read_numbers
from .overlap import Sales, report_doubled_rows, without_overlap


def build_table(parts: Sequence[Part], request: Request, others: dict[str, str], journal: Journal) -> pa.Table:
    """`others` gives the table's column for the header of each further column of numbers."""
    roles = [role for role in request.roles if role.name in parts[0].cells]
    names = {
        role.name: read_names(
            [p.cells[role.name].column for p in parts], role.name, journal if role.name in KEYS else None
        )
        for role in roles
        if role.kind == "text"
    }
    columns = _dates(parts, [role for role in roles if role.kind == "date"], request, journal)
    columns |= {name: _dictionary(column) for name, column in names.items()}
    numbers = _numbers(parts, [role for role in roles if role.kind == "number"], others, request, journal)
    if request.is_sales:
        numbers.setdefault("quantity", np.ones(sum(part.rows for part in parts)))
    columns |= {name: pa.array(values, from_pandas=True) for name, values in numbers.items()}
    places = {role.name: place for place, role in enumerate(request.roles)}
    table = pa.table(dict(sorted(columns.items(), key=lambda item: places.get(item[0], len(places)))))
    if not request.is_sales or "date" not in columns:
        return table
    sales = Sales(
        np.repeat(np.arange(len(parts), dtype=np.int32), [part.rows for part in parts]),
        combined([column.codes for column in names.values()], len(table)),
        columns["date"].to_numpy(zero_copy_only=False),
        numbers["quantity"],
    )
    wheres = [part.where for part in parts]
    if "quantity" in parts[0].cells:
        report_doubled_rows(sales, np.concatenate([part.cells["quantity"].rows for part in parts]), wheres, journal)
    keep = without_overlap(sales, wheres, request, journal) if len(parts) > 1 else None
    return table if keep is None else table.filter(keep)


def _dictionary(column: Column) -> pa.Array:
    blank = pc.index(column.values, "").as_py()
    return pa.DictionaryArray.from_arrays(pa.array(column.codes, mask=column.codes == blank), column.values)


def _dates(parts: Sequence[Part], roles: list[Role], request: Request, journal: Journal) -> dict[str, pa.Array]:
    if not roles:
        return {}
    moments = iter(read_dates([part.cells[role.name] for role in roles for part in parts], request, journal))
    columns = {}
    for role in roles:
        own = [(next(moments), part.cells[role.name].column.codes) for part in parts]
        columns[role.name] = pa.concat_arrays([pa.array(m.days, from_pandas=True).take(codes) for m, codes in own])
        if role.clock:
            clock = pa.concat_arrays([_whole(m.seconds).take(codes) for m, codes in own])
            columns[f"{role.name}_clock"] = clock.cast(pa.time32("s"))
            columns[f"{role.name}_offset"] = pa.concat_arrays([_whole(m.offsets).take(codes) for m, codes in own])
    return columns


def _whole(values: np.ndarray) -> pa.Array:
    return pa.array(values, from_pandas=True).cast(pa.int32())


def _numbers(
    parts: Sequence[Part], roles: list[Role], others: dict[str, str], request: Request, journal: Journal
) -> dict[str, Floats]:
    wanted = {role.name: [part.cells.get(role.name) for part in parts] for role in roles}
    wanted |= {name: [part.numbers.get(header) for part in parts] for header, name in others.items()}
    present = [cells for column in wanted.values() for cells in column if cells]
    read = iter(read_numbers(present, request, journal, [column for part in parts for column in part.money_columns]))
    return {
        name: np.concatenate([next(read) if c else np.full(p.rows, np.nan) for c, p in zip(column, parts, strict=True)])
        for name, column in wanted.items()
    }

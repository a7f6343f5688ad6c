"""UTF-8 text split into cells by Arrow's CSV reader, with every row in its place however many cells it has."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from ....errors import InputError
from .. import limits
from ..cells import TEXT, Column, Sheet, stacked


def read_cells(path: Path, where: str, separator: str, width: int, lines: int) -> Sheet:
    """Rows of the usual `width` are read at once; the others are set aside and read width by width."""
    if not path.stat().st_size:
        return Sheet(where, [])
    _refuse_large(path, where, lines, width)
    places: dict[int, list[int]] = defaultdict(list)
    texts: dict[int, bytearray] = defaultdict(bytearray)

    def set_aside(row: csv.InvalidRow) -> str:
        places[row.actual_columns].append(row.number - 1)
        texts[row.actual_columns] += f"{row.text}\n".encode()
        return "skip"

    try:
        with pa.OSFile(str(path)) as file:
            blocks = [_parsed(file, separator, width, set_aside)]
        _refuse_large(path, where, lines, max([width, *places]))
        limits.refuse_above(limits.MAX_WIDTHS, len(places), "lengths of row", where, "Give all rows the same length.")
        blocks += [_parsed(pa.BufferReader(text), separator, cells) for cells, text in texts.items()]
    except pa.ArrowInvalid:
        raise InputError(f"{where} cannot be split into rows. Look for a quote that is not closed.") from None
    return _interleaved(blocks, places, where)


def _refuse_large(path: Path, where: str, lines: int, width: int) -> None:
    limits.refuse_large_table(lines, width, where)
    limits.refuse_sparse_table(lines, width, path.stat().st_size, where)


def _interleaved(blocks: list[list[Column]], places: dict[int, list[int]], where: str) -> Sheet:
    heights = [len(block[0]) for block in blocks]
    widths = np.full(sum(heights), len(blocks[0]), np.int16)
    if not places:
        return Sheet(where, blocks[0], widths=widths)
    for cells, rows in places.items():
        widths[rows] = cells
    order = np.empty(len(widths), np.int32)
    order[np.concatenate([np.flatnonzero(widths == len(blocks[0])), *places.values()])] = np.arange(len(widths))
    columns = []
    while any(blocks):
        pieces = [block.pop(0) if block else Column.repeated("", n) for block, n in zip(blocks, heights, strict=True)]
        columns.append(stacked(pieces).take(order))
    return Sheet(where, columns, widths=widths)


def _parsed(source: pa.NativeFile, separator: str, width: int, set_aside: object = None) -> list[Column]:
    names = [str(place) for place in range(width)]
    columns = csv.read_csv(
        source,
        # With threads, Arrow does not know the numbers of the rows that it sets aside.
        csv.ReadOptions(column_names=names, use_threads=False, block_size=2**23),
        csv.ParseOptions(
            delimiter=separator, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), TEXT))),
    ).columns
    parsed = []
    while columns:  # one at a time, to free each as it is done
        cells = columns.pop(0).unify_dictionaries().combine_chunks()
        parsed.append(Column.coded(cells.indices.to_numpy(), cells.dictionary))
    return parsed

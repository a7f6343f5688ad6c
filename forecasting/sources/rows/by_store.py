"""Rows kept so that one store's are read without a search, and the chain never has to fit in memory."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from uuid import uuid4

import numpy as np
import pandas as pd
import pyarrow as pa

from .typed import codes_of, joined


class ByStore:
    """In memory, or in Arrow files in `folder`. Once it is filled, any thread may read."""

    def __init__(self, folder: Path | None, chunks: Iterable[pd.DataFrame] = ()) -> None:
        self._folder = folder
        self._chunks: list[pd.DataFrame | Path] = []
        self._places: dict[str | None, tuple[int, int, int]] = {}  # the chunk, and the rows in it
        for rows in chunks:
            self.add(rows)

    def add(self, rows: pd.DataFrame) -> None:
        """All the rows of some stores."""
        rows, names = in_store_order(rows), [None, *rows["store"].array.categories.tolist()]
        edges = np.searchsorted(codes_of(rows["store"]), np.arange(-1, len(names))).tolist()
        for at in np.flatnonzero(np.diff(edges)):
            self._places[names[at]] = len(self._chunks), edges[at], edges[at + 1]
        if self._folder is None:
            self._chunks.append(rows)
            return
        path, table = self._folder / f"{uuid4().hex}.arrow", pa.table({name: pa.array(rows[name]) for name in rows})
        with pa.ipc.new_file(str(path), table.schema) as file:
            file.write_table(table)
        self._chunks.append(path)

    def of(self, stores: Iterable[str | None]) -> pd.DataFrame:
        """None stands for the rows that name no store."""
        names = sorted(self._places.keys() & set(stores), key=lambda name: (name is None, name))
        places = [self._places[name] for name in names]
        return joined([self._read(*place) for place in places or [(0, 0, 0)]])

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return map(self._read, range(len(self._chunks)))

    def _read(self, number: int, start: int = 0, stop: int | None = None) -> pd.DataFrame:
        chunk = self._chunks[number]
        if isinstance(chunk, pd.DataFrame):
            return chunk.iloc[start:stop]
        with pa.memory_map(str(chunk)) as file:  # mapped anew each time, or all would count as memory in use
            return pa.ipc.open_file(file).read_all()[start:stop].to_pandas(use_threads=False)


def in_store_order(rows: pd.DataFrame) -> pd.DataFrame:
    codes = codes_of(rows["store"])
    return rows.take(np.argsort(codes, kind="stable")) if (codes[1:] < codes[:-1]).any() else rows

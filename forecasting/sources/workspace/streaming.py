"""Rows out of the workspace, in chunks of whole stores."""

from collections.abc import Iterator, Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from ..checks.remarks import NO_STORE
from ..rows.typed import CHUNK_ROWS, names_from

_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))


def chunks(
    connection: DuckDBPyConnection, query: str, parameters: Mapping[str, object], by_store: bool = True
) -> Iterator[pd.DataFrame]:
    """At least one, though it be empty. The connection is busy until the last."""
    named = f"unicode(store) BETWEEN 33 AND 126 OR trim(store, '{_SPACES}') <> ''"  # the first test is the quick one
    home = f"CASE WHEN {named} THEN store ELSE '{NO_STORE}' END" if by_store else "''"
    reader = connection.sql(f"SELECT *, hash({home}) AS home FROM ({query}) ORDER BY home", params=parameters or None)
    batches = reader.to_arrow_reader(CHUNK_ROWS)
    waiting: list[pa.RecordBatch] = []
    for batch in filter(len, batches):
        if last_store := pc.index(batch["home"], batch["home"][-1]).as_py():
            yield _frame(pa.Table.from_batches([*waiting, batch[:last_store]]))
            waiting = []
        elif waiting and waiting[-1]["home"][-1] != batch["home"][0]:
            yield _frame(pa.Table.from_batches(waiting))
            waiting = []
        waiting.append(batch[last_store:])
    yield _frame(pa.Table.from_batches(waiting, batches.schema))


def _frame(rows: pa.Table) -> pd.DataFrame:
    columns = {}
    for name in rows.column_names[:-1]:
        column = rows[name].combine_chunks()
        if pa.types.is_string(column.type):
            texts = column.dictionary_encode()
            columns[name] = names_from(texts.indices.fill_null(-1).to_numpy(), texts.dictionary.to_pylist())
        else:
            column = column.cast(pa.timestamp("s")) if pa.types.is_date(column.type) else column
            columns[name] = column.to_numpy(zero_copy_only=False)
    return pd.DataFrame(columns, copy=False)

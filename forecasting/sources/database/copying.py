"""A query's rows, streamed into the workspace."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from ...errors import InputError
from .relations import Relation

Query = sa.Select[Any] | sa.CompoundSelect[Any]

_ROWS_AT_A_TIME = 50_000
_KINDS = {sa.Integer: pa.int64(), sa.Double: pa.float64()}


def copy_rows(relation: Relation, query: Query, workspace: DuckDBPyConnection, table: str, in_utc: bool) -> None:
    """Each column of `query` is text, a count or a float. `in_utc` is for MariaDB, whose timestamps have no zone."""
    kinds = {name: _KINDS.get(type(column.type), pa.string()) for name, column in query.selected_columns.items()}
    row = pa.struct(kinds.items())

    def copy(connection: sa.Connection) -> None:
        own = workspace.cursor()  # this thread may outlive the wait for it
        own.execute(f"DROP TABLE IF EXISTS {table}").from_arrow(pa.schema(kinds).empty_table()).create(table)
        if in_utc and connection.dialect.name in ("mysql", "mariadb"):
            connection.exec_driver_sql("SET time_zone = '+00:00'")
        is_duckdb = connection.dialect.name == "duckdb"
        for batch in _arrow_batches(connection, query) if is_duckdb else _row_batches(connection, query, row):
            own.from_arrow(pa.table(batch)).insert_into(table)

    try:
        relation.run(copy)
    except (pa.ArrowInvalid, UnicodeError):
        where = relation.database.name
        raise InputError(f"{where} holds text that is not valid in its own encoding. Correct it.") from None


def _row_batches(connection: sa.Connection, query: Query, row: pa.StructType) -> Iterator[pa.RecordBatch]:
    with connection.execution_options(stream_results=True).execute(query) as result:
        for rows in result.partitions(_ROWS_AT_A_TIME):
            yield pa.RecordBatch.from_struct_array(pa.array(list(map(tuple, rows)), row))


def _arrow_batches(connection: sa.Connection, query: Query) -> Iterator[pa.RecordBatch]:
    """DuckDB hands over whole columns, many times faster than rows."""
    compiled = query.compile(connection).construct_expanded_state()
    rows = connection.connection.sql(compiled.statement, params=compiled.positional_parameters)
    try:
        yield from rows.to_arrow_reader(5 * _ROWS_AT_A_TIME)
    except OSError as error:  # how Arrow passes on a query's failure
        raise connection.dialect.loaded_dbapi.Error(str(error)) from None

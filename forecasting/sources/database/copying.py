"""A query's rows, streamed into the workspace as text."""

from typing import Any

import pyarrow as pa
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from ...errors import InputError
from ..workspace import quoted
from .connecting import Database

_ROWS_AT_A_TIME = 50_000


def copy_rows(
    database: Database, query: sa.Select[Any], workspace: DuckDBPyConnection, table: str, in_utc: bool
) -> None:
    """Every column of `query` must be text. `in_utc` is for MariaDB, whose timestamps do not say their zone."""
    names = list(query.selected_columns.keys())
    declared = ", ".join(f"{quoted(name)} VARCHAR" for name in names)

    def copy(connection: sa.Connection) -> None:
        workspace.execute(f"CREATE OR REPLACE TABLE {table} ({declared})")
        if in_utc and database.engine.dialect.name in ("mysql", "mariadb"):
            connection.exec_driver_sql("SET time_zone = '+00:00'")
        with connection.execution_options(stream_results=True).execute(query) as result:
            for rows in result.partitions(_ROWS_AT_A_TIME):
                columns = [pa.array(values, pa.string()) for values in zip(*rows, strict=True)]
                workspace.from_arrow(pa.table(columns, names=names)).insert_into(table)

    try:
        database.run(copy)
    except (pa.ArrowInvalid, UnicodeError):
        raise InputError(f"{database.name} holds text that is not valid in its own encoding. Correct it.") from None

"""Running the queries in sql/, and creating and filling declared tables."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..tables.declaration import Table


@cache
def query(name: str) -> str:
    """The text of sql/NAME.sql."""
    return files("forecasting.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run_query(connection: DuckDBPyConnection, sql: str, parameters: Mapping[str, object]) -> DuckDBPyConnection:
    return connection.execute(sql, named_in(sql, parameters))


def named_in(sql: str, parameters: Mapping[str, object]) -> dict[str, object]:
    """DuckDB refuses parameters that a query does not use."""
    return {name: parameters[name] for name in re.findall(r"\$(\w+)", sql)}


def table_definition(table: Table) -> str:
    """The statements that create a table with its comments."""
    columns = ",\n".join(f'    "{column.name}" {column.type}' for column in table.columns)
    comments = [
        f"COMMENT ON TABLE {table.name} IS {_quoted(table.comment)};",
        *(f'COMMENT ON COLUMN {table.name}."{column.name}" IS {_quoted(column.comment)};' for column in table.columns),
    ]
    return "\n".join([f"CREATE TABLE {table.name} (\n{columns}\n);", *comments])


def insert_rows(connection: DuckDBPyConnection, name: str, rows: pa.Table) -> None:
    connection.from_arrow(rows).insert_into(name)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"

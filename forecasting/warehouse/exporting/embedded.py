"""SQLite and DuckDB files as targets. Each allows one writer, so exports take turns by themselves."""

from collections.abc import Sequence
from typing import ClassVar

from duckdb import DuckDBPyConnection

from .target import ROWS_AT_A_TIME, Target


class SQLite(Target):
    types: ClassVar = {"VARCHAR": "TEXT"}
    describe = """
        SELECT columns.name, tables.type = 'table'
        FROM sqlite_master AS tables, pragma_table_info(tables.name) AS columns WHERE lower(tables.name) = ?
    """

    def begin(self) -> None:
        self.execute("BEGIN IMMEDIATE")

    def load(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        self.insert(name, results, query, values)


class DuckDB(Target):
    describe = """
        SELECT column_name, table_oid IN (SELECT table_oid FROM duckdb_tables()) FROM duckdb_columns()
        WHERE database_name = current_database() AND schema_name = current_schema() AND lower(table_name) = ?
    """

    def begin(self) -> None:
        self.execute("BEGIN")

    def load(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        self.cursor.register("new_rows", results.sql(query, params=values or None).to_arrow_reader(ROWS_AT_A_TIME))
        self.execute(f"INSERT INTO {name} BY NAME FROM new_rows")

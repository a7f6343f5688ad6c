"""A chain's tables in the workspace, read a few stores at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection

_ROWS = "SELECT * EXCLUDE store_hash FROM"


def by_store(table: str, rows: str) -> str:
    """SQL that fills `table` so that one store is read without a scan. Names often begin alike, and hashes do not."""
    return f"CREATE OR REPLACE TABLE {table} AS SELECT *, hash(store) AS store_hash FROM ({rows}) ORDER BY store_hash"


@dataclass(frozen=True)
class StoredTables:
    connection: DuckDBPyConnection
    driver_tables: Mapping[str, Mapping[str, str]]  # for each table, the driver in each of its columns

    def series(self, until: date) -> pd.DataFrame:
        return self._frame(
            """
            SELECT store, product_group, min(date) AS first_date, max(date) AS last_date,
                count(*) FILTER (quantity > 0) AS days_sold
            FROM sales WHERE date <= ? GROUP BY 1, 2 ORDER BY 1, 2""",
            [until],
        )

    def sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        return self._frame(f"{_ROWS} sales WHERE {_among(stores)} AND date <= ${len(stores) + 1}", [*stores, until])

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        query = "{0} {1} WHERE {2} UNION ALL {0} {1} WHERE store IS NULL"
        return [
            self._frame(query.format(_ROWS, table, _among(stores)), list(stores)).rename(columns=dict(names))
            for table, names in self.driver_tables.items()
        ]

    def _frame(self, query: str, parameters: Sequence[object]) -> pd.DataFrame:
        with self.connection.cursor() as cursor:  # one of its own, since any thread may call
            return cursor.execute(query, parameters).df()


def _among(stores: Sequence[str]) -> str:
    tests = (f"store_hash = hash(${n}::VARCHAR) AND store = ${n}" for n in range(1, len(stores) + 1))
    return f"({' OR '.join(tests) or 'false'})"

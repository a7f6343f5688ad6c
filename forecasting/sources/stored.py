"""A chain's tables in the workspace, read a few stores at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
from duckdb import DuckDBPyConnection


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
        return self._frame(f"SELECT * FROM sales WHERE {_among(stores)} AND date <= ?", [*stores, until])

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        # Two plain conditions let DuckDB skip the other stores' blocks.
        query = "SELECT * FROM {0} WHERE {1} UNION ALL SELECT * FROM {0} WHERE store IS NULL"
        return [
            self._frame(query.format(table, _among(stores)), list(stores)).rename(columns=dict(names))
            for table, names in self.driver_tables.items()
        ]

    def _frame(self, query: str, parameters: Sequence[object]) -> pd.DataFrame:
        with self.connection.cursor() as cursor:  # one of its own, since any thread may call
            return cursor.execute(query, parameters).df()


def _among(stores: Sequence[str]) -> str:
    return f"store IN ({', '.join('?' * len(stores)) or 'NULL'})"

"""Scoring a backtest in a scratch database, so that its forecasts never have to fit in memory."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from ..backtest.design import Design
from ..groups.totals import build_totals
from ..tables.forecast import COVER, FORECASTS, SERIES, TOTALS
from ..tables.rows import to_arrow
from .queries import query

Results = Iterable[Mapping[str, pa.Table]]
"""The result tables of one batch after another."""

_KEPT = (FORECASTS, SERIES, COVER)
_ROWS_A_BATCH = 100_000


@dataclass(frozen=True)
class Scores:
    """Rows of the backtest's tables, less `backtest_id`. The forecasts can be read once, while the sheet is open."""

    errors: pd.DataFrame
    calibration: pd.DataFrame
    articles: pd.DataFrame
    twins: list[list[str]]  # variants that gave the very same forecasts
    forecasts: pa.RecordBatchReader


@dataclass(frozen=True)
class Scoresheet:
    design: Design
    connection: duckdb.DuckDBPyConnection

    def enter(self, variant: str, origin: date, results: Results) -> None:
        """Notes what a variant forecast from an origin, and the totals that would have been published."""

        def note(name: str, rows: pa.Table) -> None:
            self.connection.register("new_rows", rows)
            self.connection.execute(f"INSERT INTO {name}_made SELECT ?, ?, * FROM new_rows", [variant, origin])

        def noted() -> Iterator[tuple[pa.Table, pa.Table]]:
            for tables in results:
                for table in _KEPT:
                    note(table.name, tables[table.name])
                if articles := tables.get("article_forecasts"):
                    self.connection.register("new_rows", articles)
                    keys = {"variant": variant, "origin": origin, "store": articles["store"][0].as_py()}
                    self.connection.execute(query("backtest/article_sums"), keys)
                yield tables["forecasts"], tables["total_errors"]

        frequency = self.design.chain.frequency
        last_date = frequency.shift(origin, np.array([self.design.horizon]))[0].item()
        for totals in build_totals(noted(), origin, last_date, frequency):
            note(TOTALS.name, totals)

    def score(self) -> Scores:
        self.connection.execute(query("backtest/outcomes"))
        errors, calibration, articles, twins = (
            self.connection.sql(query(f"backtest/{name}")).df()
            for name in ("scores", "calibration", "articles", "twins")
        )
        forecasts = self.connection.sql("FROM outcomes ORDER BY variant, origin, store, product_group, date")
        same = list(twins["variants"].map(list))
        return Scores(errors, calibration, articles, same, forecasts.to_arrow_reader(_ROWS_A_BATCH))


@contextmanager
def open_scoresheet(design: Design) -> Iterator[Scoresheet]:
    with (
        tempfile.TemporaryDirectory(prefix="shelfcast-backtest-") as folder,
        duckdb.connect(Path(folder, "scoresheet.duckdb"), config={"memory_limit": "1GB"}) as connection,
    ):
        connection.execute("SET enable_progress_bar = false")
        connection.execute(query("backtest/sheet"))
        for table in (*_KEPT, TOTALS):
            connection.register("new_rows", to_arrow(table, []))
            connection.execute(
                f"CREATE TABLE {table.name}_made AS SELECT '' AS variant, NULL::DATE AS origin, * FROM new_rows"
            )
        connection.append("series", design.series, by_name=True)
        connection.append("targets", design.targets(), by_name=True)
        for sales in design.sales():
            connection.append("sales", sales, by_name=True)
        for sales in design.article_sales():
            connection.append("article_sales", sales, by_name=True)
        yield Scoresheet(design, connection)

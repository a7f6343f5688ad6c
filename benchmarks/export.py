"""Time to export a million generated rows of article_forecasts: `python benchmarks/export.py [--quick]`.

It starts a PostgreSQL and a MariaDB server of its own. The second export replaces the rows of the first, as each night.
"""

import argparse
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import duckdb
import pandas as pd
import sqlalchemy as sa
from printing import machine, print_table

from forecasting.settings.operation import ExportSettings
from forecasting.warehouse.exporting import export_tables

ROWS = """
    CREATE TABLE article_forecasts AS
    SELECT
        'store ' || range // 100000 AS store, 'group ' || range // 4000 % 25 AS product_group,
        (4000000000000 + range // 40 % 2500)::VARCHAR AS article, DATE '2025-03-01' + (range % 40)::INTEGER AS date,
        hash(range) % 10000000 / 999983 AS forecast, floor(forecast / 2) AS lower_80, ceil(2 * forecast) AS upper_80,
        floor(forecast / 4) AS lower_95, ceil(3 * forecast) AS upper_95, '20250301-023000-5f1c' AS run_id
    FROM range(?)
"""


def seconds_to_export(results: duckdb.DuckDBPyConnection, url: str) -> float:
    start = time.perf_counter()
    export_tables(results, ExportSettings(url=url, tables=("article_forecasts",)))
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="50,000 rows")
    count = 50_000 if parser.parse_args().quick else 1_000_000
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.support import servers

    rows = []
    with duckdb.connect() as results, tempfile.TemporaryDirectory(prefix="shelfcast-export-") as folder:
        results.execute(ROWS, [count])
        for name in ("PostgreSQL", "MariaDB", "SQLite", "DuckDB"):
            with ExitStack() as stack:
                start = {"PostgreSQL": servers.postgres, "MariaDB": servers.mariadb}.get(name)
                url = stack.enter_context(start()).url if start else f"{name.lower()}:///{folder}/{name}.db"
                rows.append((name, seconds_to_export(results, url), seconds_to_export(results, url)))
                with sa.create_engine(url, poolclass=sa.NullPool).connect() as there:
                    assert there.exec_driver_sql("SELECT count(*) FROM shelfcast_article_forecasts").scalar() == count
    table = pd.DataFrame(rows, columns=["database", "first export, seconds", "the next, seconds"])
    print_table(f"Exporting {count:,} generated rows on the same machine. {machine()}.", table, digits=1)


if __name__ == "__main__":
    main()

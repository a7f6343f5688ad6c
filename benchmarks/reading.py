"""Time and memory to read a chain's articles: `python benchmarks/reading.py [STORES ...]`.

Each generated store has 3,000 articles that sell on 200 of 447 days, and a price every 100 days: ten stores are about
M5's size. The rows lie in a DuckDB file in the order of their dates, as a till appends them. The clock covers what a
run does with the source: the join, the sums, the checks, and reading each store back.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import pandas as pd
from printing import machine, megabytes, print_table

ARTICLES, GROUPS, DAYS, DAYS_SOLD = 3000, 7, 447, 200


def generate(path: Path, stores: int) -> float:
    """Returns the sum of the sales."""
    with duckdb.connect(path, config={"threads": 1}) as database:
        database.execute(f"""
            CREATE TABLE articles AS SELECT (4006381000000 + a)::VARCHAR AS article, 'Article ' || a AS name,
                'Group ' || a % {GROUPS} AS product_group FROM range({ARTICLES}) t(a);
            CREATE VIEW cells AS SELECT DATE '2024-01-01' + (n // {stores * ARTICLES})::INT AS date,
                'Store ' || n // {ARTICLES} % {stores} AS store, (4006381000000 + n % {ARTICLES})::VARCHAR AS article,
                hash(n) AS draw FROM range({DAYS * stores * ARTICLES}) t(n);
            CREATE TABLE sales AS SELECT date, store, article, (1 + draw % 5)::INT AS quantity FROM cells
                WHERE draw % {DAYS} < {DAYS_SOLD};
            CREATE TABLE prices AS SELECT date, store, article, 1 + draw % 900 / 100 AS price FROM cells
                WHERE draw % 100 = 0""")
        return float(database.sql("SELECT sum(quantity) FROM sales").fetchall()[0][0])


def load(path: str) -> dict:
    """In a process of its own, so that the peak memory is this load's."""
    from forecasting.settings.loading import settings_from
    from forecasting.sources.opening import open_chain

    source = {"url": path, "articles": {"table": "articles"}}
    settings = settings_from({"source": source, "articles": True, "prices": {"table": "prices"}})
    start, cpu, total = time.perf_counter(), time.process_time(), 0.0
    with open_chain(settings) as chain:
        series = len(chain.tables.articles(chain.as_of))
        for store in chain.tables.series(chain.as_of)["store"].unique():
            total += chain.tables.article_sales([store], chain.as_of)["quantity"].sum()
            chain.tables.sales([store], chain.as_of), chain.tables.prices([store])
    found = {"series": series, "seconds": time.perf_counter() - start, "CPU seconds": time.process_time() - cpu}
    found["peak MB"], start = megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss), time.perf_counter()
    with open_chain(settings, stores=["Store 0"], extent=chain.extent) as part:
        assert part.partial
    return found | {"one store again, seconds": time.perf_counter() - start, "total": total}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stores", type=int, nargs="*", default=[10, 100])
    parser.add_argument("--load", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.load:
        print(json.dumps(load(arguments.load)))
        return
    rows = []
    for stores in arguments.stores:
        with tempfile.TemporaryDirectory() as folder:
            total = generate(Path(folder, "chain.duckdb"), stores)
            found = json.loads(subprocess.check_output([sys.executable, __file__, "--load", f"{folder}/chain.duckdb"]))
        assert found.pop("total") == total, "the loaded sales do not add up to the source's"
        rows.append(found)
    print_table(f"Reading generated article sales from a DuckDB file ({machine()})", pd.DataFrame(rows), 1)


if __name__ == "__main__":
    main()

"""Time and memory to load article rows from PostgreSQL: `python benchmarks/postgres.py [--quick]`.

It starts a server of its own with default settings, and fills it with generated sales. The clock covers what a run does
before its first forecast: the join and sums in the database, the transfer, the checks, and reading each store back.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from printing import machine, megabytes, print_table

ROOT = Path(__file__).parents[1]
DAYS, GROUPS, ARTICLES = 730, 20, 137  # with 100 stores, 10,001,000 rows


def fill(connection, stores: int) -> None:
    for statement in (
        "DROP TABLE IF EXISTS sales, articles",
        f"CREATE TABLE articles AS SELECT a AS sku, 'Group ' || mod(a, {GROUPS}) AS category "
        f"FROM generate_series(1, {ARTICLES}) a",
        "ALTER TABLE articles ADD PRIMARY KEY (sku)",
        f"""CREATE UNLOGGED TABLE sales AS
            SELECT DATE '2023-01-01' + d AS day,
                TIMESTAMPTZ '2023-01-01 07:00Z' + (d + random() / 2) * INTERVAL '24 hours' AS sold_at,
                'Store ' || s AS store, a AS sku, (1 + 9 * random())::NUMERIC(10, 3) AS quantity
            FROM generate_series(0, {DAYS - 1}) d, generate_series(1, {stores}) s, generate_series(1, {ARTICLES}) a""",
        "VACUUM ANALYZE sales, articles",
    ):
        connection.exec_driver_sql(statement)


def load(source: dict) -> dict:
    """In a process of its own, so that the peak memory is this load's."""
    from forecasting.settings.loading import settings_from
    from forecasting.sources.opening import open_chain

    start = time.perf_counter()
    with open_chain(settings_from({"source": source})) as chain:
        series = chain.tables.series(chain.as_of)
        total = sum(chain.tables.sales([store], chain.as_of)["quantity"].sum() for store in series["store"].unique())
    seconds = time.perf_counter() - start
    peak = megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    return {"series": len(series), "seconds": seconds, "peak MB": peak, "total": float(total)}


def measure(server, stores: int, mapping: Path, every_case: bool) -> list[dict]:
    with server.engine().connect() as connection:
        fill(connection, stores)
        count, total = connection.exec_driver_sql("SELECT count(*), sum(quantity) FROM sales").one()
        pd.read_sql("SELECT * FROM articles", connection).to_csv(mapping, index=False)
    plain = {"url": server.url, "columns": {"date": "day"}, "articles": {"table": "articles"}}
    cases = {
        "dates, article table": plain,
        "timestamps with a zone": plain | {"columns": {"date": "sold_at"}, "timezone": "Europe/Berlin"},
        "dates, mapping file": plain | {"articles": {"file": str(mapping)}},
    }
    rows = []
    for name, source in list(cases.items())[: None if every_case else 1]:
        found = json.loads(subprocess.check_output([sys.executable, __file__, "--load", json.dumps(source)]))
        assert abs(found.pop("total") / float(total) - 1) < 1e-12, "the loaded sales do not add up to the source's"
        rows.append({"case": name, "article rows": f"{count:,}", **found})
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the rows")
    parser.add_argument("--load", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.load:
        print(json.dumps(load(arguments.load)))
        return
    sys.path.append(str(ROOT))
    from tests.support.servers import postgres

    small, large = (1, 10) if arguments.quick else (10, 100)
    with postgres() as server, tempfile.TemporaryDirectory() as folder:
        mapping = Path(folder, "groups.csv")
        rows = measure(server, small, mapping, every_case=False) + measure(server, large, mapping, every_case=True)
    print_table(f"Loading generated sales from PostgreSQL on the same machine ({machine()})", pd.DataFrame(rows), 1)


if __name__ == "__main__":
    main()

"""What a night with articles costs to archive and publish: `python benchmarks/archive.py [--stores N]`.

One generated store of 3,000 articles is forecast, with orders. Its tables are then stored under the names of N stores.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pandas as pd
import pyarrow as pa
from printing import machine, megabytes, print_table

from forecasting.frequency import Frequency
from forecasting.settings.loading import settings_from
from forecasting.tables import PER_SERIES
from forecasting.warehouse.archive import open_archive
from forecasting.warehouse.publishing import publish
from forecasting.warehouse.recording import begin_run, commit_run
from forecasting.warehouse.runs import Run

GROUPS, ARTICLES, DAYS = 30, 3000, 365
SHOP = f"""
    SELECT setseed(0);
    CREATE TABLE stock AS
        SELECT 'store' AS store, (4000000000000 + range)::VARCHAR AS article, range % 20 AS on_hand
        FROM range({ARTICLES});
    CREATE TABLE sales AS
        SELECT current_date - 1 - range::INTEGER AS date, store, article,
            'group ' || article::BIGINT % {GROUPS} AS product_group, floor(random() * (2 + on_hand)) AS quantity
        FROM stock, range({DAYS});
"""
CONFIG = """
articles = true
source = {url = "shop.duckdb", table = "sales"}
stock = {table = "stock"}
terms = {lead_days = 2, review_days = 3}
"""


def one_store(folder: Path) -> tuple[dict[str, pa.Table], SimpleNamespace]:
    """Its tables, and what the archive asks of a chain."""
    with duckdb.connect(folder / "shop.duckdb") as shop:
        shop.execute(SHOP)
    (folder / "shop.toml").write_text(CONFIG)
    command = [
        Path(sys.executable).with_name("shelfcast"),
        "run",
        "--direct",
        "--workers",
        "1",
        "--config",
        "shop.toml",
    ]
    subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
    with open_archive(folder / "results") as archive:
        [(as_of, *grid)] = archive.connection.execute("SELECT as_of, frequency, dated_by FROM runs").fetchall()
        tables = {name: archive.connection.table(name).to_arrow_table() for name in PER_SERIES}
    assert len(tables["articles"]) == len(tables["orders"]) == ARTICLES
    return tables, SimpleNamespace(as_of=as_of, frequency=Frequency(*grid))


def renamed(rows: pa.Table, **values: str) -> pa.Table:
    for name, value in values.items():
        rows = rows.set_column(rows.schema.get_field_index(name), name, pa.repeat(value, len(rows)))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stores", type=int, default=100)
    stores = [f"store {number:03}" for number in range(parser.parse_args().stores)]
    with tempfile.TemporaryDirectory(prefix="shelfcast-archive-") as name:
        tables, chain = one_store(Path(name))
        settings = settings_from({"out": Path(name, "chain"), "archive": {"keep_articles": 1}})

        def night(only: Sequence[str] = ()) -> tuple[float | int, ...]:
            run, start = Run(settings, stores=only), time.process_time()
            batches = ({n: renamed(t, store=s, run_id=run.id) for n, t in tables.items()} for s in only or stores)
            with open_archive(settings.out, create=True) as archive:
                begin_run(archive, batches)
                commit_run(archive, run, chain, GROUPS * len(only or stores), [])
                archived = time.process_time()
                publish(archive, settings.alerts, amend=bool(only))
            sizes = ((settings.out / f"{file}.duckdb").stat().st_size // 10**6 for file in ("archive", "forecasts"))
            peak = megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
            return archived - start, time.process_time() - archived, peak, *sizes

        cases = {"first night": (), "next night, which drops the first's articles": (), "one store's rerun": stores[:1]}
        rows = [(case, *night(only)) for case, only in cases.items()]
    columns = ["", "archiving, CPU s", "publishing, CPU s", "peak so far, MB", "archive, MB", "readers' file, MB"]
    title = f"{len(stores) * ARTICLES:,} generated series of store and article, 40 days ahead. {machine()}."
    print_table(title, pd.DataFrame(rows, columns=columns), digits=1)


if __name__ == "__main__":
    main()

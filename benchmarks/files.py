"""Time and peak memory of `shelfcast check FILE --csv` on generated sales, at two sizes ten times apart.

python benchmarks/files.py            1 and 10 million rows
python benchmarks/files.py --quick    0.1 and 1 million
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pandas as pd
from printing import machine, megabytes, print_table

STORES, GROUPS, DAYS = 50, 20, 730

_CLEAN = "SELECT sold_at::DATE AS date, store, product_group, cents // 100 AS quantity FROM sales"
_TILL = """
    SELECT receipt AS Beleg, strftime(sold_at, '%d.%m.%Y %H:%M:%S') AS Datum, store AS Filiale,
        product_group AS Warengruppe, replace(format('{:.2f}', (cents // 100)::DOUBLE), '.', ',') AS Menge,
        replace(format('{:.2f} €', cents / 7), '.', ',') AS Umsatz
    FROM sales"""
FORMS = {
    "clean CSV": ("sales.csv", _CLEAN, "FORMAT csv"),
    "till export, gzipped": ("till.csv.gz", _TILL, "FORMAT csv, DELIMITER ';'"),
    "Parquet": ("sales.parquet", _CLEAN, "FORMAT parquet"),
}
# A process inherits the peak memory of the one that starts it, so a small one stands between.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "wb"), check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def write_files(folder: Path, rows: int) -> float:
    """The same sales in each form. Returns their sum."""
    with duckdb.connect(config={"memory_limit": "500MB"}) as connection:
        connection.execute(f"""
            CREATE VIEW sales AS
            SELECT i AS receipt, TIMESTAMP '2023-01-01' + to_seconds(i * {DAYS * 86400} // {rows}) AS sold_at,
                lpad((hash(i) % {STORES})::VARCHAR, 3, '0') AS store,
                'Gemüse ' || hash(i + {rows}) % {GROUPS} AS product_group, (100 + hash(-i - 1) % 5000)::INT AS cents
            FROM range({rows}) AS rows(i)""")
        for name, query, options in FORMS.values():
            connection.execute(f"COPY ({query}) TO ? ({options})", [str(folder / name)])
        return connection.execute("SELECT sum(cents // 100) FROM sales").fetchone()[0]


def measure(path: Path, total: float) -> dict[str, float]:
    table = path.with_name("daily.csv")
    command = [Path(sys.executable).with_name("shelfcast"), "check", path, "--csv"]
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, table, *command], stdout=subprocess.PIPE, check=True)
    seconds = time.perf_counter() - started
    if pd.read_csv(table, usecols=["quantity"])["quantity"].sum() != total:
        sys.exit(f"{path.name} was not read back whole.")
    cpu, peak = map(float, done.stdout.split())
    return {
        "file MB": path.stat().st_size / 1e6,
        "seconds": seconds,
        "CPU seconds": cpu,
        "peak MB": megabytes(peak),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true")
    results = []
    for rows in (100_000, 1_000_000) if parser.parse_args().quick else (1_000_000, 10_000_000):
        with TemporaryDirectory() as folder:
            total = write_files(Path(folder), rows)
            for form, (name, _, _) in FORMS.items():
                results.append({"form": form, "rows": f"{rows:,}", **measure(Path(folder, name), total)})
    print_table(f"Reading a file ({machine()})", pd.DataFrame(results).sort_values("form", kind="stable"), digits=1)


if __name__ == "__main__":
    main()

"""A night's time, memory and disk with articles, on generated chains. docs/benchmarks.md has the method."""

import argparse
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from printing import machine, print_table
from scale import MB, WEEK, measure

from forecasting import clock

DAYS, AHEAD, GROUPS = 447, 40, 7
CONFIG = "articles = true\n[source]\nurl = 'duckdb:///{path}'\ntable = 'sales'\n[prices]\ntable = 'prices'\n"


def generate(path: Path, stores: int, articles: int) -> Path:
    """Mostly slow sellers, with weekdays, a drifting level, price changes and gaps in supply. Gives the config."""
    rng = np.random.default_rng(0)
    dates = pd.date_range(end=pd.Timestamp(clock.today()) + pd.Timedelta(days=AHEAD - 1), periods=DAYS + AHEAD)
    codes, weeks = pd.Categorical([f"{number:06}" for number in range(articles)]), np.arange(len(dates)) // 7
    groups = pd.Categorical([f"group {number % GROUPS}" for number in range(articles)])
    size, shape = rng.lognormal(-0.5, 1.2, (articles, 1)), (articles, weeks[-1] + 1)
    with duckdb.connect(path) as database:
        database.execute(
            "CREATE TABLE sales (date DATE, store TEXT, product_group TEXT, article TEXT, quantity INTEGER)"
        )
        database.execute("CREATE TABLE prices (date DATE, store TEXT, article TEXT, price DOUBLE)")
        for store in (f"store {number:03}" for number in range(stores)):
            price = np.where(rng.random(shape) < 0.02, 2.29, 2.99)[:, weeks]
            level = np.exp(rng.normal(0, 0.05, shape).cumsum(axis=1)) * (rng.random(shape) > 0.03)
            mean = size * level[:, weeks] * WEEK[dates.day_of_week] * (price / 2.99) ** -2
            sold = rng.poisson(mean * rng.gamma(4, 0.25, mean.shape))[:, :DAYS]
            row, day = np.nonzero(sold)
            rows = {"store": store, "product_group": groups[row], "article": codes[row], "quantity": sold[row, day]}
            database.append("sales", pd.DataFrame({"date": dates[day], **rows}))
            row, day = np.nonzero(np.diff(price, prepend=0))
            rows = {"store": store, "article": codes[row], "price": price[row, day]}
            database.append("prices", pd.DataFrame({"date": dates[day], **rows}))
    path.with_suffix(".toml").write_text(CONFIG.format(path=path.as_posix()))
    return path.with_suffix(".toml")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stores", type=int, nargs="+", default=[10, 100], help="10 is the size of M5")
    parser.add_argument("--articles", type=int, default=3049, help="of each store")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory(prefix="shelfcast-scale-") as name:
        # The first chain is small and unmeasured, so that compiling the kernels is charged to no case.
        for number, (stores, articles) in enumerate([(2, 30), *((stores, args.articles) for stores in args.stores)]):
            config, out = generate(Path(name, f"chain{number}.duckdb"), stores, articles), Path(name, f"out{number}")
            cost = measure(
                "run", "--config", config, "--out", out, "--country", "US", "--direct", "--workers", args.workers
            )
            disk = [(out / f"{file}.duckdb").stat().st_size / MB for file in ("archive", "forecasts")]
            series = stores * articles
            rows.append((series, cost.seconds, 1000 * cost.cpu_seconds / series, cost.main_mb, cost.worker_mb, *disk))
    columns = ["series", "seconds", "CPU ms a series", "main, MB", "worker, MB", "archive, MB", "readers' file, MB"]
    title = f"Generated sales, {DAYS} days, {args.workers} workers, the first night. {machine()}."
    print_table(title, pd.DataFrame(rows[1:], columns=columns), digits=1)


if __name__ == "__main__":
    main()

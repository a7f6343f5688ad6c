"""How a run's time and memory grow with the chain and shrink with workers. docs/benchmarks.md has the method."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import psutil
from printing import machine, print_table

SHELFCAST = str(Path(sys.executable).with_name("shelfcast"))
DAYS, GROUPS = 730, 30
WEEK = np.array([0.85, 0.8, 0.85, 1.0, 1.2, 1.45, 0.85])
MB = 1e6


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float  # of all its processes
    main_cpu_seconds: float
    main_mb: float
    worker_mb: float  # of the largest


def generate(path: Path, series: int) -> str:
    """Two years of daily sales with weekdays, a season and, in a third of the series, a step."""
    rng = np.random.default_rng(0)
    dates = pd.date_range(end=pd.Timestamp.today().normalize() - pd.Timedelta(days=1), periods=DAYS)
    year = np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365.25)
    pattern = WEEK[dates.day_of_week] * np.exp(np.outer(rng.normal(0, 0.2, GROUPS), year))
    with duckdb.connect(path) as database:
        database.execute("CREATE TABLE sales (date DATE, store VARCHAR, product_group VARCHAR, quantity DOUBLE)")
        for store in range(series // GROUPS):
            after_step = np.arange(DAYS) > rng.integers(0, 3 * DAYS, (GROUPS, 1))
            mean = rng.lognormal(4, 1, (GROUPS, 1)) * pattern * rng.lognormal(0, 0.3, (GROUPS, 1)) ** after_step
            rows = {
                "date": np.tile(dates, GROUPS),
                "store": f"store {store:03}",
                "product_group": np.repeat([f"group {group:02}" for group in range(GROUPS)], DAYS),
                "quantity": rng.poisson(mean * rng.lognormal(0, 0.1, mean.shape)).ravel(),
            }
            database.append("sales", pd.DataFrame(rows))
    return f"duckdb:///{path}"


def measure(*arguments: object) -> Cost:
    """The whole command, from the start of Python to its exit."""
    cpu_before, start = sum(psutil.Process().cpu_times()[2:4]), time.perf_counter()
    process = subprocess.Popen([SHELFCAST, *map(str, arguments)], stdout=subprocess.DEVNULL)
    ended = threading.Event()
    with ThreadPoolExecutor(1) as watcher:
        peaks = watcher.submit(watch, psutil.Process(process.pid), ended)
        process.wait()
        seconds = time.perf_counter() - start
        ended.set()
    if process.returncode:
        sys.exit(f"shelfcast {arguments} ended with status {process.returncode}")
    return Cost(seconds, sum(psutil.Process().cpu_times()[2:4]) - cpu_before, *peaks.result())


def watch(process: psutil.Process, ended: threading.Event) -> tuple[float, float, float]:
    """The main process's CPU time and peak memory, and the largest worker's."""
    cpu, main, worker = 0.0, 0, 0
    while not ended.wait(0.1):
        with suppress(psutil.Error, OSError, StopIteration):
            cpu, main = sum(process.cpu_times()[:2]), max(main, peak_memory(process))
            workers = [child for child in process.children() if "forecasting.flows.pool.worker" in child.cmdline()]
            worker = max([worker, *map(peak_memory, workers)])
    return cpu, main / MB, worker / MB


def peak_memory(process: psutil.Process) -> int:
    """Linux keeps the high-water mark, so no peak between two looks is missed."""
    if sys.platform != "linux":
        return process.memory_info().rss
    status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return 1024 * int(next(line for line in status if line.startswith("VmHWM")).split()[1])


def median_seconds(repeats: int, *arguments: object) -> float:
    return statistics.median(measure(*arguments).seconds for _ in range(repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="30 and 300 series in place of 300 and 3,000")
    parser.add_argument("--prefect", action="store_true", help="also run both sizes through Prefect")
    args = parser.parse_args()
    small, large = (30, 300) if args.quick else (300, 3000)
    with tempfile.TemporaryDirectory(prefix="shelfcast-scale-") as name:
        folder = Path(name)
        sources = {size: generate(folder / f"sales{size}.duckdb", size) for size in (small, large)}

        def run(size: int, workers: int, way: str) -> tuple[object, ...]:
            flags = ["--direct"] if way == "direct" else []
            out = folder / f"{size}-{workers}-{way}"
            return "run", sources[size], "--out", out, "--country", "DE", "--workers", workers, *flags

        cases = [(small, 1, "direct"), (large, 1, "direct"), (small, 2, "direct"), (large, 2, "direct")]
        cases += [(small, 2, "Prefect"), (large, 2, "Prefect")] if args.prefect else []
        # Unmeasured, so that compiling the kernels and creating Prefect's database are charged to no case.
        measure("run", sources[small], "--out", folder / "first", *([] if args.prefect else ["--direct"]))
        costs = {case: measure(*run(*case)) for case in cases}
        archive_mb = (folder / f"{large}-2-direct" / "archive.duckdb").stat().st_size / MB
        reruns = {size: median_seconds(3, *run(size, 2, "direct"), "--store", "store 000") for size in sources}
        page_seconds = median_seconds(3, "report", "--out", folder / f"{large}-2-direct")

    table = pd.DataFrame([(*case, *vars(cost).values()) for case, cost in costs.items()])
    table.columns = ["series", "workers", "run", "seconds", "CPU seconds", "of them main", "main, MB", "worker, MB"]
    print_table(f"Generated sales, {DAYS} days, {GROUPS} groups a store. {machine()}.", table, digits=1)
    few, many, shared = costs[small, 1, "direct"], costs[large, 1, "direct"], costs[large, 2, "direct"]
    figures = {
        f"time, {large:,} series against {small}": many.seconds / few.seconds,
        f"memory of the largest process, {large:,} series against {small}": largest(many) / largest(few),
        f"speed of two workers against one, {large:,} series": many.seconds / shared.seconds,
        **{f"seconds to rerun one store among {size:,} series": seconds for size, seconds in reruns.items()},
        f"seconds to write the page of {large:,} series": page_seconds,
        "seconds for --help": median_seconds(9, "--help"),
    }
    print_table("What follows from them.", pd.DataFrame(figures.items(), columns=["figure", "value"]), digits=2)
    print_estimate(few, many, large - small, 1000 * archive_mb / large)


def print_estimate(few: Cost, many: Cost, further: int, archive_kb: float) -> None:
    """For docs/operations.md: the cost of each further series, times a million."""
    main = (many.main_cpu_seconds - few.main_cpu_seconds) / further
    workers = (many.cpu_seconds - few.cpu_seconds) / further - main
    rows = [
        (
            "Forecasting, spread over the workers",
            f"{1000 * workers:.0f} ms of one core",
            f"{1e6 * workers / 3600:.0f} core hours: {1e6 * workers / 60 / 64:.0f} minutes on 64 cores",
        ),
        (
            "Reading, archiving and publishing, on one machine",
            f"{1000 * main:.1f} ms of one core",
            f"{1e6 * main / 3600:.1f} hours, which more workers do not shorten",
        ),
        ("Each run kept whole in the archive", f"{archive_kb:.0f} kB", f"{archive_kb:.0f} GB"),
    ]
    print_table("An estimate.", pd.DataFrame(rows, columns=["part", "a series", "a million series"]))


def largest(cost: Cost) -> float:
    return max(cost.main_mb, cost.worker_mb)


if __name__ == "__main__":
    main()

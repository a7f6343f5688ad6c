"""The one way of timing that Shelfcast and its peers share. Both environments import it."""

import os
import time
from collections.abc import Callable

import pandas as pd

LEAST_SECONDS = 10


def cpu_seconds() -> float:
    """With those of finished child processes, where Prophet does its fitting."""
    return sum(os.times()[:4])


def time_a_pass(forecast: Callable[[pd.DataFrame], object], rows: pd.DataFrame) -> dict[str, float]:
    """Mean CPU and wall seconds. One store warms up, then whole passes run until they fill LEAST_SECONDS."""
    forecast(rows[rows.store == rows.store.iloc[0]])
    cpu, wall, passes = cpu_seconds(), time.perf_counter(), 0
    while cpu_seconds() - cpu < LEAST_SECONDS:
        forecast(rows)
        passes += 1
    return {"cpu": (cpu_seconds() - cpu) / passes, "wall": (time.perf_counter() - wall) / passes}

"""The one way of timing that Shelfcast and its peers share. Both environments import it."""

import os
from collections.abc import Callable

import pandas as pd

LEAST_SECONDS = 10


def cpu_seconds() -> float:
    """With those of finished child processes, where Prophet does its fitting."""
    return sum(os.times()[:4])


def time_a_pass(forecast: Callable[[pd.DataFrame], object], rows: pd.DataFrame) -> float:
    """Mean CPU seconds. One store warms up, then whole passes run until they fill LEAST_SECONDS."""
    forecast(rows[rows.store == rows.store.iloc[0]])
    cpu, passes = cpu_seconds(), 0
    while cpu_seconds() - cpu < LEAST_SECONDS:
        forecast(rows)
        passes += 1
    return (cpu_seconds() - cpu) / passes

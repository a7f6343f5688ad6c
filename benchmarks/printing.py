"""Results as Markdown, ready for the docs."""

import os
import platform
import re
import sys
from pathlib import Path

import pandas as pd


def print_table(title: str, table: pd.DataFrame, digits: int = 3) -> None:
    def cell(value: object) -> str:
        return "–" if pd.isna(value) else f"{value:,.{digits}f}" if isinstance(value, float) else str(value)

    rules = ["--:" if pd.api.types.is_numeric_dtype(kind) else "---" for kind in table.dtypes]
    lines = [list(table.columns), rules, *table.astype(object).itertuples(index=False)]
    print(f"{title}\n", *(f"| {' | '.join(map(cell, line))} |" for line in lines), "", sep="\n", flush=True)


def megabytes(maxrss: float) -> int:
    """From `ru_maxrss`, which is in bytes on macOS and in kibibytes elsewhere."""
    return round(maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"

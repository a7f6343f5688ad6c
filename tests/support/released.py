"""Release 0.1.0: its code, and a results folder that it wrote.

The folder is kept as released.tar.xz, since that code takes a minute to compile its kernels.
`python -m tests.support.released` writes it again.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.support.runs import database, days_ago
from tests.support.today import TODAY

COMMIT, VERSION = "6d2be6f", "0.1.0"
_PACKED = Path(__file__).with_name("released.tar.xz")

# That release asks the machine for the time, and its runs must lie before those of the tests.
_COMMAND = f"""
import datetime, sys
from forecasting.flows.cli import invoke
from forecasting.sources import last_day
from forecasting.warehouse import recording

real = datetime.datetime
shift = real({TODAY.year}, {TODAY.month}, {TODAY.day}) - datetime.timedelta(hours=float(sys.argv[1])) - real.now()

class Earlier(real):
    @classmethod
    def now(cls, zone=None):
        return real.now(zone) + shift

recording.datetime = last_day.datetime = Earlier
sys.exit(invoke(sys.argv[2:]))
"""


def unpack_results(folder):
    """Three nights on the chain of `runs.sales`, the last as of `days_ago(1)`, a rerun, a failure and a backtest."""
    with tarfile.open(_PACKED) as packed:
        packed.extractall(folder, filter="data")
    return folder / "results"


def install(folder):
    """Lays the release out as pip would. A process with `folder` on its PYTHONPATH runs it."""
    for part, place in {"forecasting": "", "flows": "flows", "sql": "sql", "configs": "configs"}.items():
        command = ["git", "archive", f"{COMMIT}:{part}"]
        packed = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(packed)) as files:
            files.extractall(folder / "forecasting" / place, filter="data")
    (facts := folder / f"shelfcast-{VERSION}.dist-info").mkdir()
    (facts / "METADATA").write_text(f"Metadata-Version: 2.1\nName: shelfcast\nVersion: {VERSION}\n")
    return folder


def _write_results(folder):
    env = os.environ | {"PYTHONPATH": str(install(folder / "code"))}
    source = database(folder / "sales.duckdb")
    for hours_ago, status, *arguments in (
        (69, 0, "run", "--direct", "--as-of", days_ago(3)),
        (45, 0, "run", "--direct", "--as-of", days_ago(2)),
        (21, 0, "run", "--direct", "--as-of", days_ago(1)),
        (15, 2, "run", "--direct", "--store", "nort"),
        (14, 0, "run", "--direct", "--as-of", days_ago(1), "--store", "north"),
        (13, 0, "backtest", "--origins", 1, "--horizon", 7),
    ):
        command = [sys.executable, "-c", _COMMAND, *map(str, (hours_ago, *arguments)), "--workers", "1", source]
        assert subprocess.run(command, cwd=folder, env=env).returncode == status
    with tarfile.open(_PACKED, "w:xz") as packed:
        packed.add(folder / "results", "results")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        _write_results(Path(name))

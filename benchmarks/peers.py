"""Building the peers' environment, and asking it for forecasts and timings."""

import hashlib
import json
import os
import subprocess
import tempfile
import venv
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from panels import CACHE, Panel

MODELS = Path(__file__).with_name("peer_models.py")
REQUIREMENTS = Path(__file__).with_name("peer_requirements.txt")
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")


@dataclass(frozen=True)
class Peers:
    python: Path

    @classmethod
    def at(cls, environment: Path | None) -> "Peers":
        """In the given virtual environment, or else in one that is built on first use."""
        return cls((environment or _built_environment()) / "bin" / "python")

    def versions(self) -> str:
        script = "from importlib.metadata import version as v; print(f'statsforecast {v(a)}, Prophet {v(b)}')"
        return self._python("-c", f"a, b = 'statsforecast', 'prophet'; {script}")

    def forecasts(self, peer: str, panel: Panel, origins: pd.DatetimeIndex, horizon: int) -> pd.DataFrame:
        """Cached by everything that they depend on, which leaves out Shelfcast's own code."""
        rows = pd.concat(panel.known_at(origin, horizon).rows for origin in origins)
        inputs = "\n".join([peer, *_region(panel), self.versions(), MODELS.read_text(), rows.to_csv(index=False)])
        cached = CACHE / "forecasts" / f"{hashlib.sha256(inputs.encode()).hexdigest()}.parquet"
        if not cached.exists():
            cached.parent.mkdir(parents=True, exist_ok=True)
            partial = cached.with_suffix(".partial")
            self._run(peer, rows, f"--forecasts={partial}", *_region(panel))
            partial.replace(cached)
        return pd.read_parquet(cached)

    def seconds(self, peer: str, known: Panel) -> float:
        """CPU time of forecasting a panel as it was known at an origin. Never cached."""
        return json.loads(self._run(peer, known.rows, *_region(known)).splitlines()[-1])

    def _run(self, peer: str, rows: pd.DataFrame, *options: str) -> str:
        with tempfile.TemporaryDirectory() as folder:
            asked = Path(folder, "rows.parquet")
            rows.astype(dict.fromkeys(["origin", "date"], "datetime64[ns]")).to_parquet(asked, index=False)
            return self._python(MODELS, peer, asked, *options)

    def _python(self, *arguments: str | Path) -> str:
        command = [self.python, "-E", "-s", *arguments]
        return subprocess.check_output(command, env=os.environ | ONE_THREAD, text=True).strip()


def _region(panel: Panel) -> list[str]:
    region = {"country": panel.country, "subdivision": panel.subdivision}
    return [f"--{name}={code}" for name, code in region.items() if code]


def _built_environment() -> Path:
    environment = CACHE / "peers"
    installed = environment / REQUIREMENTS.name
    if not installed.exists() or installed.read_text() != REQUIREMENTS.read_text():
        venv.create(environment, with_pip=True, clear=True)
        subprocess.run([environment / "bin" / "python", "-m", "pip", "install", "-qr", REQUIREMENTS], check=True)
        installed.write_text(REQUIREMENTS.read_text())
    return environment

"""Loading and calling Chronos-2. Nothing else imports PyTorch or downloads anything."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats

_LOAD_SECONDS = 900.0  # for the imports and a download of 500 MB; a network that hangs costs no more of the night
_BEAT_SECONDS = 0.2
_RETRY_SECONDS = 60.0  # a failure is remembered so long, so that not every series waits for it again


class NoModelError(RuntimeError):
    """The text says why, and what to do."""


class _Loading(threading.Thread):
    def __init__(self, name: str) -> None:
        super().__init__(name=name, daemon=True)
        self.began, self.ended = time.monotonic(), np.inf
        self.pipeline: Any = None
        self.trouble = f"it took over {_LOAD_SECONDS:.0f} s. Download it once, and name its folder"
        self.start()

    def run(self) -> None:
        try:
            self.pipeline = _read(self.name)
        except ImportError as error:
            self.trouble = f"{error}. Install it with: pip install 'shelfcast[chronos]'"
        except Exception as error:
            first_line = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
            self.trouble = f"{first_line}. Check the name, or without a network name the model's folder"
        self.ended = time.monotonic()


_loadings: dict[str, _Loading] = {}


def load(name: str, beat: Callable[[], None] = lambda: None) -> Any:
    """Once in each process. `beat` is called all the while, so that the wait is not taken for a series that hangs."""
    loading = _loadings.get(name)
    if loading is None or (loading.pipeline is None and time.monotonic() > loading.ended + _RETRY_SECONDS):
        loading = _loadings[name] = _Loading(name)
    while loading.is_alive() and time.monotonic() < loading.began + _LOAD_SECONDS:
        beat()
        loading.join(_BEAT_SECONDS)
    if loading.pipeline is None:
        raise NoModelError(f"The pretrained model {name} could not be loaded: {loading.trouble}.")
    return loading.pipeline


def _read(name: str) -> Any:
    if Path(name).is_absolute() and not Path(name).is_dir():
        raise FileNotFoundError("there is no such folder")
    from chronos import Chronos2Pipeline
    from transformers.utils import logging

    logging.disable_progress_bar()
    return Chronos2Pipeline.from_pretrained(name)


def quantiles(pipeline: Any, past: Floats, drivers: dict[str, Floats], horizon: int) -> tuple[Floats, Floats]:
    """The model's levels, and its quantiles by periods. One series a call, so that no batch changes its numbers."""
    given: dict[str, Any] = {"target": past}
    if drivers:
        given["past_covariates"] = {name: values[: len(past)] for name, values in drivers.items()}
        given["future_covariates"] = {name: values[len(past) :] for name, values in drivers.items()}
    found = pipeline.predict([given], prediction_length=horizon)[0][0]
    return np.array(pipeline.quantiles), np.asarray(found.tolist())

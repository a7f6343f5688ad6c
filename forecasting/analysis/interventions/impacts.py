"""The shapes that an intervention's effect can take."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from scipy.signal import lfilter

from ...arrays import Floats
from ...errors import InputError
from ...settings.toolbox import InterventionKind


@dataclass(frozen=True)
class Impact:
    """Period t covers the time from t to t + 1, so a step at 10.5 touches half of period 10."""

    kind: InterventionKind
    start: float
    stop: float | None = None  # by default a step never ends, and a pulse lasts one period
    rate: float | None = None  # δ of a gradual or decaying effect; fitted when unset

    def __post_init__(self) -> None:
        if self.kind not in get_args(InterventionKind):
            raise InputError(f"An intervention is one of {', '.join(get_args(InterventionKind))}, not {self.kind!r}.")
        if self.rate is not None and not (self.has_rate and 0 <= self.rate < 1):
            raise InputError("Only a gradual or decaying intervention has a rate, which is at least 0 and under 1.")

    @property
    def passes(self) -> bool:
        return self.kind in ("pulse", "decaying")

    @property
    def has_rate(self) -> bool:
        return self.kind in ("gradual", "decaying")

    def shape(self, length: int, rate: float = 0.0) -> Floats:
        """Each period's share of the full effect: ωS/(1 − δB) ends at 1, and ωP/(1 − δB) starts there."""
        time = np.arange(length)
        stop = self.stop if self.stop is not None else self.start + 1 if self.passes else np.inf
        on = np.clip(np.minimum(time + 1, stop) - np.maximum(time, self.start), 0, 1)
        if self.kind == "gradual":
            return lfilter([1 - rate], [1, -rate], on)
        if self.kind == "decaying":  # it holds while it lasts, and decays from its end
            return (time + 1 > self.start) * rate ** np.maximum(time + 1 - np.ceil(stop), 0)
        return (on > 0) * 1.0 if self.passes else on

"""The pretrained member: Chronos-2, which has never seen this chain and so errs differently from the rest."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...arrays import Floats, Ints
from ...task import LEVELS
from .chronos import load, quantiles
from .view import Opinion, View

_CONTEXT = 1100  # periods: three years of days. The time grows with it


@dataclass(frozen=True)
class Pretrained:
    model: str  # its name or folder
    weight: float = 0.5  # before any trial

    name: ClassVar[str] = "pretrained"
    most_trials: ClassVar[int] = 24  # each costs as much as a series does

    @staticmethod
    def suits(view: View) -> bool:
        return True

    def opinions(self, view: View, origins: Ints, horizon: int) -> list[Opinion]:
        return [self._opinion(view, origin, horizon) for origin in origins.tolist()]

    def weights(self, view: View, horizon: int) -> Floats:
        return np.full(horizon, self.weight)

    def _opinion(self, view: View, origin: int, horizon: int) -> Opinion:
        """It cannot tell one holiday from another, so it gets the sales without their effects."""
        events, start = view.pattern.factors["event"], max(origin - _CONTEXT, int(view.observed.argmax()))
        past = np.where(view.observed, view.sales / events[: len(view.sales)], np.nan)[start:origin]
        unit = np.nansum(past) / np.count_nonzero(view.observed[start:origin]) or 1.0
        drivers = {name: values[start : origin + horizon] for name, values in view.drivers.items()}
        drivers = {name: values for name, values in drivers.items() if np.ptp(values[: origin - start]) > 0}
        levels, found = quantiles(load(self.model), past / unit, drivers, horizon)
        found = np.sort(np.maximum(found, 0), axis=0) * unit * events[origin : origin + horizon]
        shares = np.diff([0, *(levels[1:] + levels[:-1]) / 2, 1])
        return Opinion(shares @ found, np.array([np.interp(LEVELS, levels, period) for period in found.T]).T)

"""The protocol that every family of trend curves follows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...arrays import Floats
from ...settings.analysis import TrendSettings


@dataclass(frozen=True)
class Curve:
    template: str  # the formula with a field for each coefficient, such as "{a} + {b}·x"
    coefficients: dict[str, float]
    function: Callable[..., Floats]  # of x and then the coefficients, in their order
    pole: float | None = None  # the x at which it is infinite, if there is one
    given: int = 0  # how many of the coefficients were given, not fitted

    def __call__(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.function(x, *self.coefficients.values())

    @property
    def formula(self) -> str:
        numbers = {name: f"{value:.6g}" for name, value in self.coefficients.items()}
        return "y = " + self.template.format_map(numbers).replace("+ -", "- ").replace("- -", "+ ")


class Family(Protocol):
    def __call__(self, x: Floats, y: Floats, settings: TrendSettings, /) -> Curve:
        """x rises from 1 and may have gaps; there are at least three points.

        Raises CannotFitError, with the reason, where the data leave the family's domain.
        """

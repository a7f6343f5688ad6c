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
    function: Callable[..., Floats]  # of x and then the coefficients, in their order; these may be complex
    pole_at: Callable[..., float | None] | None = None  # of the coefficients: the x at which it is infinite, if any
    given: int = 0  # how many of the last coefficients were given, not fitted
    rho: float = 0.0  # the errors' lag-1 correlation, if the fit allowed for one

    def __call__(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.function(x, *self.coefficients.values())

    @property
    def pole(self) -> float | None:
        return self.pole_at(*self.coefficients.values()) if self.pole_at else None

    @property
    def free(self) -> list[str]:
        """The coefficients that were fitted."""
        return list(self.coefficients)[: -self.given or None]

    def derivatives(self, x: Floats) -> Floats:
        """x by free coefficients. An imaginary step loses no digits, as a difference would."""
        columns = []
        with np.errstate(all="ignore"):
            for name in self.free:
                step = 1e-20 * (abs(self.coefficients[name]) or 1.0)
                moved = self.coefficients | {name: self.coefficients[name] + 1j * step}
                columns.append(np.imag(self.function(x, *moved.values())) / step)
        return np.column_stack(columns)

    @property
    def formula(self) -> str:
        # A base near 1, raised to the power x, says all it has to say in its later digits.
        numbers = {name: f"{c:.{10 if abs(c - 1) < 0.01 else 6}g}" for name, c in self.coefficients.items()}
        return "y = " + self.template.format_map(numbers).replace("+ -", "- ").replace("- -", "+ ").replace("(--", "(")


class Family(Protocol):
    def __call__(self, x: Floats, y: Floats, settings: TrendSettings, /) -> Curve:
        """x rises from 1 and may have gaps; there are at least three points.

        Raises CannotFitError, with the reason, where the data leave the family's domain.
        """

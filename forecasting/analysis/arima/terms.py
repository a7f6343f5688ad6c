"""The terms of an ARMA model of the differenced series, and their estimates."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints

_PREFIXES = ("ar", "ma", "seasonal_ar", "seasonal_ma")
_SIGNS = (-1.0, 1.0, -1.0, 1.0, 1.0)


class Terms(NamedTuple):
    p: int
    q: int
    seasonal_p: int
    seasonal_q: int
    constant: bool

    @property
    def size(self) -> int:
        return sum(self)

    @property
    def names(self) -> list[str]:
        names = [f"{prefix}{j + 1}" for prefix, count in zip(_PREFIXES, self[:4], strict=True) for j in range(count)]
        return [*names, "constant"] if self.constant else names

    @property
    def signs(self) -> Floats:
        """What turns the kernels' 1 + cB into the usual 1 − φB and 1 + θB, and back."""
        return np.array([sign for sign, count in zip(_SIGNS, self, strict=True) for _ in range(count)])


@cache
def edges_of(terms: Terms) -> Ints:
    """Where each of the five parts of the parameters begins."""
    return np.cumsum([0, *terms[:4]], dtype=np.int64)


@dataclass(frozen=True)
class Estimate:
    terms: Terms
    parameters: Floats  # as the kernels write them
    standard_errors: Floats
    sigma2: float
    deviance: float  # −2 ln L
    points: int  # in the likelihood
    residuals: Floats
    shocks: Floats  # the best estimate of each past error, which forecasts continue from

    def rescaled(self, unit: float, centre: float) -> "Estimate":
        """The estimate for `unit` times the series plus `centre`."""
        parameters, standard_errors = self.parameters.copy(), self.standard_errors.copy()
        if self.terms.constant:
            parameters[-1], standard_errors[-1] = parameters[-1] * unit + centre, standard_errors[-1] * unit
        return Estimate(
            self.terms,
            parameters,
            standard_errors,
            self.sigma2 * unit**2,
            self.deviance + 2 * self.points * math.log(unit),
            self.points,
            self.residuals * unit,
            self.shocks * unit,
        )


def deviance_of(squares: float, points: int) -> float:
    return points * (math.log(2 * math.pi * squares / points) + 1) if squares > 0 else -math.inf


def penalty(criterion: str, terms: Terms, points: int) -> float:
    """What the criterion adds to the deviance. The variance counts as a parameter."""
    k = terms.size + 1
    if criterion == "bic":
        return k * math.log(points)
    if criterion == "aic":
        return 2 * k
    return 2 * k * points / (points - k - 1) if points > k + 1 else math.inf

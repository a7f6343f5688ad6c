"""A line, seasonal dummies or a Fourier series, and drivers, in one regression."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints, Mask
from ...errors import CannotFitError, InputError
from ..checks import as_period, as_series, is_constant
from ..least_squares.regression import Regression, regress


@dataclass(frozen=True)
class Terms:
    """Time t is 1 at the first value, and the waves' angle is 0 there."""

    trend: bool
    drivers: dict[str, Floats]
    period: float
    dummies: tuple[int, ...]  # the seasons, from 0, that have one
    harmonics: int

    def at(self, positions: Ints) -> dict[str, Floats]:
        columns: dict[str, Floats] = {"constant": np.ones(len(positions))}
        for name, values in self.drivers.items():
            if len(values) <= positions[-1]:
                raise InputError(f"The driver {name} needs {positions[-1] + 1} values, and has {len(values)}.")
            columns[f"driver {name}"] = values[positions]
        if self.trend:
            columns["t"] = positions + 1.0
        columns |= {f"season {season + 1}": (positions % self.period == season) * 1.0 for season in self.dummies}
        for k in range(1, self.harmonics + 1):
            angle = 2 * np.pi * k * positions / self.period
            columns[f"cos {k}"] = np.cos(angle)
            if 2 * k < self.period:  # the fastest wave's sine is 0 at every point
                columns[f"sin {k}"] = np.sin(angle)
        return columns


@dataclass(frozen=True)
class SeasonalRegression:
    terms: Terms
    regression: Regression
    length: int

    @property
    def seasonal(self) -> Floats:
        """What each season adds to the mean of all, starting with that of the first value."""
        columns = self.terms.at(np.arange(min(round(self.terms.period), self.length)))
        effects = sum(
            coefficient * column * name.startswith(("season", "cos", "sin"))
            for coefficient, (name, column) in zip(self.regression.coefficients, columns.items(), strict=True)
        )
        return effects - np.mean(effects)

    def forecast(self, horizon: int) -> Floats:
        rows = self._rows(horizon)
        return rows @ self.regression.coefficients + self.regression.errors_ahead(rows)[0]

    def covariance(self, horizon: int) -> Floats:
        return self.regression.errors_ahead(self._rows(horizon))[1]

    def _rows(self, horizon: int) -> Floats:
        return np.column_stack(list(self.terms.at(self.length + np.arange(horizon)).values()))


def fit_regression(
    values: ArrayLike,
    period: float | None = None,
    *,
    harmonics: int | None = None,
    drivers: Mapping[str, ArrayLike] | None = None,
    trend: bool = True,
    ar1: bool = False,
    usable: Mask | None = None,
) -> SeasonalRegression:
    """The season gets dummies, with the last as their base, or so many `harmonics` as the period has room for.

    Drivers start with the values, and run on as far as is to be forecast. One that never varied is left out.
    """
    series = as_series(values, "A regression", 3)
    time = np.arange(len(series)) if usable is None else np.flatnonzero(usable)
    if len(time) < 3:
        raise CannotFitError(f"A regression needs at least 3 usable points, and has {len(time)}.")
    given = {name: as_series(driver, f"The driver {name}", len(series)) for name, driver in (drivers or {}).items()}
    varying = {name: driver for name, driver in given.items() if not is_constant(driver[time])}
    if harmonics is None:
        seasons = np.unique(time % as_period(period))
        terms = Terms(trend, varying, as_period(period), tuple(seasons[:-1].tolist()), 0)
    else:
        if period is None or not period >= 1 or harmonics < 1:
            raise InputError(f"A Fourier series needs a period and at least 1 harmonic, not {period} and {harmonics}.")
        seen = len(np.unique(time % period))  # a store that shuts on Sundays cannot settle every wave
        terms = Terms(
            trend, varying, period, (), min(harmonics, int(period // 2 if seen >= period else (seen - 1) // 2))
        )
    if len(series) < terms.period:
        raise CannotFitError(
            f"A season of {period:g} needs at least {np.ceil(terms.period):g} points, and has {len(series)}."
        )
    return SeasonalRegression(terms, regress(series[time], terms.at(time), ar1), len(series))

"""Trend, season and the irregular rest: the classical decomposition, and Census I."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.tsa.seasonal import seasonal_decompose

from ...arrays import Floats, Ints
from ...errors import CannotFitError, InputError
from ...settings.toolbox import SeasonKind
from ..checks import as_period, as_series, positive
from ..least_squares.lines import fit_line

_TREND_CYCLE_WEIGHTS = np.array([1, 2, 3, 2, 1]) / 9


@dataclass(frozen=True)
class Decomposition:
    kind: SeasonKind
    values: Floats
    moving_average: Floats  # centred over one cycle; NaN at the ends
    indices: Floats  # by season, starting with that of the first value
    trend: Floats  # a line; in Census I, the trend-cycle

    @property
    def adjusted(self) -> Floats:
        return _without(self.kind, self.values, np.resize(self.indices, len(self.values)))

    @property
    def fitted(self) -> Floats:
        return self.with_season(np.arange(len(self.values)), self.trend)

    @property
    def irregular(self) -> Floats:
        return _without(self.kind, self.adjusted, self.trend)

    @property
    def line(self) -> tuple[float, float]:
        """The intercept and slope of the trend, with t = 1 at the first value."""
        return fit_line(np.arange(1.0, len(self.values) + 1), self.trend)

    def with_season(self, positions: Ints, levels: Floats) -> Floats:
        indices = self.indices[positions % len(self.indices)]
        return levels * indices if self.kind == "multiplicative" else levels + indices

    def forecast(self, horizon: int) -> Floats:
        (intercept, slope), ahead = self.line, len(self.values) + np.arange(horizon)
        return self.with_season(ahead, intercept + slope * (ahead + 1))


def decompose(values: ArrayLike, period: int, kind: SeasonKind | None = None) -> Decomposition:
    """Each season's mean distance from the moving average, then a line. By default multiplicative if all is above 0."""
    series, period, kind = _checked(values, period, kind, "Decomposition")
    parts = seasonal_decompose(series, kind, period=period)
    time = np.arange(1.0, len(series) + 1)
    intercept, slope = fit_line(time, _without(kind, series, parts.seasonal))
    return Decomposition(kind, series, parts.trend, parts.seasonal[:period], intercept + slope * time)


def census_1(values: ArrayLike, period: int, kind: SeasonKind | None = None) -> Decomposition:
    """The indices leave out each season's highest and lowest cycle, and the trend follows the adjusted values."""
    series, period, kind = _checked(values, period, kind, "Census I")
    average = seasonal_decompose(series, kind, period=period).trend
    distances = _without(kind, series, average)
    indices = np.array([_medial_mean(distances[season::period]) for season in range(period)])
    indices = _without(kind, indices, indices.mean(keepdims=True))
    adjusted = _without(kind, series, np.resize(indices, len(series)))
    middle = np.convolve(adjusted, _TREND_CYCLE_WEIGHTS, "valid")
    trend = np.concatenate([_end(adjusted, middle), middle, _end(adjusted[::-1], middle[::-1])[::-1]])
    return Decomposition(kind, series, average, indices, trend)


def _checked(values: ArrayLike, period: int, kind: SeasonKind | None, method: str) -> tuple[Floats, int, SeasonKind]:
    period = as_period(period)
    if period == 1:
        raise CannotFitError(f"{method} needs a season, and the period is 1.")
    if kind not in (None, "additive", "multiplicative"):
        raise InputError(f"A season is additive or multiplicative, not {kind!r}.")
    series = as_series(values, f"{method} with a period of {period}", max(2 * period, 5))
    if kind == "multiplicative":
        positive(series, "A multiplicative season")
    return series, period, kind or ("multiplicative" if series.min() > 0 else "additive")


def _without(kind: SeasonKind, values: Floats, part: Floats) -> Floats:
    return values / part if kind == "multiplicative" else values - part


def _medial_mean(values: Floats) -> float:
    known = np.sort(values[~np.isnan(values)])
    return float((known[1:-1] if len(known) > 2 else known).mean())


def _end(adjusted: Floats, middle: Floats) -> Floats:
    """The two points that the weights cannot reach."""
    second = adjusted[:3].mean()
    return np.array([second + (second - middle[0]) / 2, second])

"""Fitting every family of curves to a segment, and choosing among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints, Mask
from ...errors import CannotFitError
from ...settings.analysis import TrendSettings
from ..checks import as_series, is_constant, reason_for
from ..compiled import summing_kernel
from ..sums import all_finite, mean_and_squares
from . import Curve, family, fit_family

MIN_POINTS = 3
_RUNAWAY = 2.0  # how many times faster than over the segment a curve may move over the horizon
_TIE = 10  # decimals of R² that count, so that rounding never chooses the family


@dataclass(frozen=True)
class Trend:
    family: str
    curve: Curve
    fitted: Floats  # at x = 1, 2, …, periods left out included
    r2: float  # on the original scale
    adjusted_r2: float
    mean_error: float  # the mean of |f − y|/y where y > 0

    def extrapolate(self, horizon: int) -> Floats:
        """The curve over the next periods, unless it has a pole or runs away there."""
        n = len(self.fitted)
        if self.curve.pole is not None and n <= self.curve.pole <= n + horizon:
            raise CannotFitError(f"The {self.family} curve has a pole within the horizon.")
        ahead = self.curve(np.arange(n + 1.0, n + horizon + 1))
        past_slope = (self.fitted.max() - self.fitted.min()) / max(n - 1, 1)
        allowed = _RUNAWAY * past_slope * horizon + 0.1 * abs(self.fitted[-1])
        if not np.all(np.abs(ahead - self.fitted[-1]) <= allowed):
            raise CannotFitError(f"The {self.family} curve runs away within the horizon.")
        return ahead


@dataclass(frozen=True)
class Trends:
    ranked: tuple[Trend, ...]  # greatest adjusted R² first
    failed: dict[str, str]  # the reason, by family
    constant: Trend  # the mean, which stands in where no family will do

    @property
    def best(self) -> Trend:
        return self.ranked[0] if self.ranked else self.constant

    def best_ahead(self, horizon: int) -> tuple[Trend, Floats]:
        """The best trend that can be carried over the horizon, and its values there."""
        for trend in self.ranked:
            try:
                return trend, trend.extrapolate(horizon)
            except CannotFitError:
                continue
        return self.constant, self.constant.extrapolate(horizon)


def fit_trends(values: ArrayLike, settings: TrendSettings | None = None, usable: Mask | None = None) -> Trends:
    """Every family of the settings, fitted to the usable values with x = 1, 2, …"""
    settings = settings or TrendSettings()
    sample = _Sample.of(as_series(values, "A trend"), usable)
    fitted, failed = [], {}
    with np.errstate(all="ignore"):
        for name in dict.fromkeys(settings.families):
            family(name)  # a wrong name is the caller's mistake, not a failed fit
            try:
                sample.require(MIN_POINTS)
                fitted.append(sample.score(name, fit_family(name, sample.x, sample.y, settings)))
            except Exception as error:  # one failing family never costs the others
                failed[name] = reason_for(error)
    fitted.sort(key=lambda trend: -round(trend.adjusted_r2, _TIE))
    return Trends(tuple(fitted), failed, sample.constant())


@dataclass(frozen=True)
class _Sample:
    """A segment, with what the scores of all families share."""

    grid: Floats
    kept: Ints
    x: Floats
    y: Floats
    total: float  # the sum of squares about the mean; 0 for a constant

    @classmethod
    def of(cls, values: Floats, usable: Mask | None) -> "_Sample":
        grid = np.arange(1.0, len(values) + 1)
        kept = np.flatnonzero(usable) if usable is not None and usable.any() else np.arange(len(values))
        y = values[kept]
        return cls(grid, kept, grid[kept], y, 0.0 if is_constant(y) else mean_and_squares(y)[1])

    def require(self, points: int) -> None:
        if len(self.y) < points:
            raise CannotFitError(f"The curve needs at least {points} points, and has {len(self.y)}.")

    def score(self, name: str, curve: Curve) -> Trend:
        n, k = len(self.y), len(curve.free)
        self.require(k + 1)
        if curve.pole is not None and 1 <= curve.pole <= len(self.grid):
            raise CannotFitError(f"The curve has a pole inside the segment, at x = {curve.pole:.1f}.")
        fitted = curve.function(self.grid, *curve.coefficients.values())
        if not all_finite(fitted):
            raise CannotFitError("The curve is not finite over the segment.")
        squares, mean_error = _misfit(fitted, self.kept, self.y)
        r2 = 1 - squares / self.total if self.total else float(np.allclose(fitted, self.y[0], atol=0))
        return Trend(name, curve, fitted, r2, 1 - (1 - r2) * (n - 1) / (n - k), mean_error)

    def constant(self) -> Trend:
        mean = float(self.y.sum() / len(self.y))
        curve = Curve("{a}", {"a": mean}, lambda x, a: np.full(len(x), a))
        fitted, r2 = np.full(len(self.grid), mean), 0.0 if self.total else 1.0
        return Trend("constant", curve, fitted, r2, r2, _misfit(fitted, self.kept, self.y)[1])


@summing_kernel
def _misfit(fitted: Floats, kept: Ints, y: Floats) -> tuple[float, float]:
    """The sum of squares, and the mean of |f − y|/y where y > 0."""
    squares = shares = sold = 0.0
    for t in range(len(y)):
        miss = fitted[np.uint64(kept[t])] - y[t]
        squares += miss * miss
        shares += abs(miss) / y[t] if y[t] > 0 else 0.0
        sold += y[t] > 0
    return squares, shares / sold

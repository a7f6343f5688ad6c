"""Box and Tiao's intervention analysis: effects at known dates, under noise that follows ARIMA."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import stdtr, stdtrit

from ...arrays import Floats, Ints, Mask
from ...errors import CannotFitError
from ...settings.analysis import ArimaSettings
from ..arima import ArimaFit, auto_arima
from ..arima.automatic import MIN_POINTS
from ..checks import as_series, is_constant
from ..least_squares.ar1 import lag_correlation
from .impacts import Impact

_LEAST_BEFORE = 5
_ROUNDS = 3  # of fitting the noise and the effects in turn


@dataclass(frozen=True)
class Effect:
    impact: Impact
    size: float  # in full: at the end of a gradual one, at the start of a decaying one
    standard_error: float
    rate: float | None
    freedom: float

    @property
    def p_value(self) -> float:
        if not self.standard_error:
            return float(not self.size)
        return min(float(2 * self._looks * stdtr(self.freedom, -abs(self.size) / self.standard_error)), 1.0)

    @property
    def interval(self) -> Floats:
        """At 95%."""
        return self.size + self.standard_error * stdtrit(self.freedom, 0.025 / self._looks) * np.array([1, -1])

    @property
    def _looks(self) -> int:
        """A search for the rate tries a quick effect and a slow one, so chance has two tries."""
        return 2 if self.impact.has_rate and self.impact.rate is None else 1

    def path(self, length: int) -> Floats:
        return self.size * self.impact.shape(length, self.rate or 0.0)


def fit_interventions(
    values: ArrayLike,
    impacts: Sequence[Impact],
    period: int = 1,
    settings: ArimaSettings | None = None,
    usable: Mask | None = None,
) -> list[Effect]:
    """Each effect, in the units of the values. Periods that are not `usable` are cut out, so give those no `period`."""
    series = as_series(values, "Intervention analysis", MIN_POINTS)
    time = np.arange(len(series)) if usable is None else np.flatnonzero(usable)
    for count, impact in enumerate(impacts):
        check_measurable(impact, impacts[:count], time)
    if not impacts:
        return []
    settings = (settings or ArimaSettings()).model_copy(update={"box_cox": None})
    y, model = series[time], _Model(impacts, time)
    noise: ArimaFit | None = None
    for turn in range(_ROUNDS + 1):
        effects = model.estimate(y, noise)
        rest = y - sum(effect.path(len(series))[time] for effect in effects)
        if turn == _ROUNDS or is_constant(rest):
            break
        noise = auto_arima(rest, period, settings)
    return effects


def check_measurable(impact: Impact, others: Sequence[Impact], time: Ints) -> None:
    """Whether the periods at `time` can show this effect beside the others."""
    if len(time) < MIN_POINTS + len(others):
        raise CannotFitError(f"An intervention needs at least {MIN_POINTS + len(others)} points, and has {len(time)}.")
    before = np.count_nonzero(time + 1 <= impact.start)
    if before < _LEAST_BEFORE:
        raise CannotFitError(f"An intervention needs at least {_LEAST_BEFORE} points before it, and has {before}.")
    shapes = np.array([one.shape(time[-1] + 1, 0.5)[time] for one in (*others, impact)])
    if shapes[-1].max() < 0.1:
        raise CannotFitError("An intervention needs at least 1 point that it touches, and has none.")
    if np.linalg.matrix_rank(shapes) < len(shapes):
        raise CannotFitError("The intervention touches the same points as another, and cannot be told from it.")


@dataclass(frozen=True)
class _Model:
    impacts: Sequence[Impact]
    time: Ints

    def estimate(self, y: Floats, noise: ArimaFit | None) -> list[Effect]:
        """Generalised least squares. The effects are linear once the rates are known, so only those are searched."""
        whiten = noise.innovations if noise else lambda x: x
        differences = noise.differences + noise.seasonal_differences if noise else 0
        has_constant = noise is None or noise.estimate.terms.constant
        constant = [whiten(np.arange(len(y), dtype=float) ** differences)] if has_constant else []
        target, limits = whiten(y), self._rate_limits()
        free = [j for j, limit in enumerate(limits) if limit > 0]
        rates = np.array([impact.rate or 0.0 for impact in self.impacts])

        def columns() -> list[Floats]:
            return [whiten(self._shape(j, rate)) for j, rate in enumerate(rates)] + constant

        def misses(point: Floats) -> Floats:
            rates[free] = point
            design = np.column_stack(columns())
            return (target - design @ np.linalg.lstsq(design, target)[0]) / (target.std() or 1.0)

        if free:
            start = min((limits[free] * share for share in (0.3, 0.7, 0.9, 0.99)), key=lambda p: np.sum(misses(p) ** 2))
            rates[free] = least_squares(misses, start, bounds=(0, limits[free])).x
        design = np.column_stack(columns())
        sizes, _, rank, _ = np.linalg.lstsq(design, target)
        freedom = len(target) - design.shape[1] - len(free) - (sum(noise.estimate.terms[:4]) if noise else 0)
        if rank < design.shape[1] or freedom < 1:
            raise CannotFitError("There are too few points to tell the interventions from the series' own course.")

        # A fitted rate adds to the doubt about its effect.
        slopes = [whiten(self._shape(j, rates[j] + 1e-4) - self._shape(j, rates[j])) * 1e4 for j in free]
        variances = np.sum(np.linalg.pinv(np.column_stack([design, *slopes])) ** 2, axis=1)
        errors = np.sqrt(variances * np.sum((target - design @ sizes) ** 2) / freedom)

        # The error of a lasting effect rests on how long the noise lingers, which is known far less well than its size.
        rest = y - sum(sizes[j] * self._shape(j, rate) for j, rate in enumerate(rates))
        rho = 0.0 if differences else max(lag_correlation(rest - rest.mean()), 0)
        lasting = max(freedom * (1 - rho) / (3 + rho), min(freedom, 2))
        return [
            Effect(
                impact,
                float(sizes[j]),
                float(errors[j]),
                float(rates[j]) if impact.has_rate else None,
                freedom if impact.kind == "pulse" else lasting,
            )
            for j, impact in enumerate(self.impacts)
        ]

    def _shape(self, which: int, rate: float) -> Floats:
        return self.impacts[which].shape(self.time[-1] + 1, rate)[self.time]

    def _rate_limits(self) -> Floats:
        """0 for a rate that is not fitted. No effect is taken to unfold more slowly than the data can show."""
        seen = np.array([np.count_nonzero(self.time + 1 > impact.start) for impact in self.impacts])
        fitted = np.array([impact.has_rate and impact.rate is None for impact in self.impacts])
        return np.clip(1 - 1 / seen, 0, 0.99) * fitted

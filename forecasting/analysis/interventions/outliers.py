"""Additive and innovational outliers, found one at a time from the residuals of ARIMA (Chang and Tiao's method)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from ...arrays import Floats, Mask
from ..arima import ArimaFit
from ..arima.box_cox import restored, transformed
from ..diagnostics.diagnosis import LEVEL

MOST = 20  # more would be the way that the series scatters, not outliers
_LOOKS = 1.5  # at each point: its two statistics are related, but not the same
_CLIP = 3.0  # robust deviations
_ORDINARY, _ORDINARY_DEVIATIONS = 0.8, 1.2816  # this share of normal errors lies within so many deviations
_CYCLES_FOR_SPREADS = 20


@dataclass(frozen=True)
class Outlier:
    index: int
    kind: Literal["additive", "innovational"]  # of that point alone, or a shock that the series carries on
    value: float
    expected: float
    statistic: float
    threshold: float

    @property
    def verdict(self) -> str:
        sequel = "and touched no other period" if self.kind == "additive" else "and its effect lingered"
        side = "above" if self.statistic > 0 else "below"
        return f"The value lay {abs(self.statistic):.1f} standard errors {side} what was expected, {sequel}."


def find_outliers(
    fit: ArimaFit, critical: float | None = None, usable: Mask | None = None, actual: Floats | None = None
) -> list[Outlier]:
    """In order of time. By default the critical value is that which 1 series of noise in 20 passes somewhere.

    Only `usable` points are judged. `actual` gives the values where the fit was given estimates in their place.
    The first points, which the model needs to start from, cannot be judged.
    """
    count, first = fit.estimate.points, len(fit.values) - fit.estimate.points
    values = fit.values if actual is None else transformed(actual, fit.box_cox)
    judged = np.ones(count, dtype=bool) if usable is None else usable[first:]
    errors = fit.residuals[-count:].copy()
    if np.count_nonzero(judged) < fit.estimate.terms.size + 3 or not errors[judged].any():
        return []
    sigma, freedom = _deviations(errors, judged, fit)
    threshold = critical or max(3.0, -float(stdtrit(freedom, LEVEL / (2 * _LOOKS * count))))
    if actual is not None:
        errors += fit.filtered(values[first:] - fit.values[first:])
    pi = fit.filtered(np.eye(1, count)[0])
    reach = np.cumsum(pi**2)[::-1]  # Σπ² over the errors that each point touches

    found, scores, weights = [], np.empty((2, count)), np.array([reach**-0.5, np.ones(count)]) * (judged / sigma)
    for _ in range(MOST):
        felt = fit.filtered(errors[::-1])[::-1]
        np.multiply(felt, weights[0], out=scores[0])
        np.multiply(errors, weights[1], out=scores[1])
        lingers, at = divmod(int(np.abs(scores).argmax()), count)  # at the last point, a tie goes to additive
        if abs(scores[lingers, at]) <= threshold:
            break
        size = errors[at] if lingers else felt[at] / reach[at]
        errors[at : at + 1 if lingers else None] -= size * pi[: 1 if lingers else count - at]
        value, expected = restored(values[first + at] - np.array([0, size]), fit.box_cox).tolist()
        kind: Literal["additive", "innovational"] = "innovational" if lingers else "additive"
        found.append(Outlier(first + at, kind, value, expected, float(scores[lingers, at]), threshold))
        weights[:, at] = 0
    return sorted(found, key=lambda outlier: outlier.index)


def _deviations(errors: Floats, judged: Mask, fit: ArimaFit) -> tuple[Floats, float]:
    """One for each error, and their degrees of freedom. With enough cycles each season has its own."""
    points = int(np.count_nonzero(judged))
    freedom = points - fit.estimate.terms.size
    deviations = np.full(len(errors), overall := _deviation(errors[judged], freedom))
    if points < _CYCLES_FOR_SPREADS * fit.period:
        return deviations, freedom
    for season in range(fit.period):
        own = errors[season :: fit.period][judged[season :: fit.period]]
        if len(own) >= _CYCLES_FOR_SPREADS / 2:
            deviations[season :: fit.period] = max(_deviation(own, len(own) * freedom / points), overall / 4)
    return deviations, freedom / fit.period


def _deviation(errors: Floats, freedom: float) -> float:
    """With the outliers pulled in, or they would hide each other. A slow seller's median error can be nothing."""
    sizes = np.abs(errors)
    sizes.partition(rank := int(_ORDINARY * len(sizes)))
    pulled_in = np.minimum(sizes, _CLIP * sizes[rank] / _ORDINARY_DEVIATIONS)
    clipped, whole = pulled_in @ pulled_in, sizes @ sizes
    return float((clipped if clipped > 1e-12 * whole else whole) / freedom) ** 0.5

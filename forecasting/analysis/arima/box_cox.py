"""The Box–Cox transform, and the way back from it."""

import numpy as np
from scipy.special import boxcox, inv_boxcox

from ...arrays import Floats
from ..checks import positive

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


def transformed(values: Floats, power: float | None) -> Floats:
    if power is None:
        return values
    positive(values, "Box-Cox")
    return boxcox(values, power)


def restored(values: Floats, power: float | None) -> Floats:
    if power is None:
        return values
    return inv_boxcox(np.maximum(values, -1 / power) if power else values, power)


def restored_moments(centre: Floats, deviation: Floats, power: float) -> tuple[Floats, Floats]:
    """The mean and standard deviation, on the original scale, of normal variables on the transformed one."""
    outcomes = restored(centre[..., None] + deviation[:, None] * _NODES, power)
    mean = np.average(outcomes, axis=-1, weights=_WEIGHTS)
    return mean, np.sqrt(np.average((outcomes - mean[..., None]) ** 2, axis=-1, weights=_WEIGHTS))


def best_power(values: Floats, period: int) -> float:
    """The power from 0 to 1 that makes the spread most alike from one cycle to the next (Guerrero's method)."""
    from statsmodels.base.transform import BoxCox

    positive(values, "Box-Cox")
    window = period if 1 < period <= len(values) // 2 else 4
    _, power = BoxCox().transform_boxcox(values / values.mean(), method="guerrero", bounds=(0, 1), window_length=window)
    return round(float(power), 2)

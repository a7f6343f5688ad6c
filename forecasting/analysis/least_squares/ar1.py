"""Errors that follow AR(1)."""

import numpy as np

from ...arrays import Floats

_MOST = 0.98  # nearer 1, the level could not be estimated


def lag_correlation(residuals: Floats) -> float:
    variance = np.mean(residuals**2)
    return float(np.clip(np.mean(residuals[1:] * residuals[:-1]) / variance, -_MOST, _MOST)) if variance else 0.0


def whitened(rows: Floats, rho: float) -> Floats:
    """Prais and Winsten's transform, after which ordinary least squares is the generalised kind."""
    return np.concatenate([rows[:1] * np.sqrt(1 - rho**2), rows[1:] - rho * rows[:-1]])

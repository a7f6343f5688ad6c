"""How much of a yearly season a series is old enough to learn."""

import numpy as np

from ..analysis.windows import YEARLY_FROM_DAYS
from ..arrays import Floats, Mask
from ..calendars.terms import Kind
from .design import Design

BROAD_FROM_DAYS = 380
_BROAD_WAVES = 2
_STRONG = 0.15  # of mean sales; a weaker wave seen once is as likely a level that wandered
_STANDARD_ERRORS = 4.0


def unlearnable_waves(adjusted: Floats, plain: Mask, history_days: float, period_days: float, design: Design) -> Mask:
    """The terms to leave out. One year shows the broad shape of a strong season, but its details are mostly weather."""
    if history_days >= YEARLY_FROM_DAYS:
        return np.zeros_like(design.yearly)
    if history_days < BROAD_FROM_DAYS or not _has_strong_wave(adjusted, plain, period_days):
        return design.yearly
    broad = [term.kind is Kind.YEAR and term.size >= 1 / _BROAD_WAVES for term in design.terms]
    return design.yearly & ~np.array(broad)


def _has_strong_wave(adjusted: Floats, plain: Mask, period_days: float) -> bool:
    """Whether a yearly wave stands out beside a straight line."""
    years, values = np.flatnonzero(plain) * period_days / 365.25, adjusted[plain]
    if len(values) < 7:
        return False
    columns = np.column_stack([np.sin(2 * np.pi * years), np.cos(2 * np.pi * years), years, np.ones(len(years))])
    coefficients = np.linalg.lstsq(columns, values)[0]
    error = np.std(values - columns @ coefficients) * np.sqrt(2 / (len(values) - 4))
    return bool(np.hypot(*coefficients[:2]) > max(_STRONG * values.mean(), _STANDARD_ERRORS * error))

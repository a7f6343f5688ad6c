"""Lengths in periods, which differ for days, weeks and months."""

from dataclasses import dataclass

PAST_ORIGINS = 52


@dataclass(frozen=True)
class Timescales:
    origin_step: int
    memory: int  # older periods say nothing of the present level
    half_lives: tuple[float, ...]
    reach: int  # of the window that says what is usual around a period
    trend_half_life: float
    lasting: int  # so many outliers running, all on one side, are a new level
    year: float
    hindsight: float  # widens past errors: the pattern and the weights have seen them, the more so the fewer they are


_TIMESCALES = {
    7: Timescales(7, 730, (3, 7, 14, 28, 56, 112, 224), 10, 42, 8, 365.25, 1.05),
    52: Timescales(1, 208, (0.7, 1.5, 3, 6, 12, 24, 48), 4, 13, 3, 365.25 / 7, 1.08),
    12: Timescales(1, 120, (0.5, 1, 2, 4, 8, 16, 32), 3, 12, 3, 12.0, 1.27),
}


def timescales_of(period: int) -> Timescales:
    return _TIMESCALES.get(period, _TIMESCALES[12])

import numpy as np
import pytest

from forecasting.analysis import seasonality_class

SHAPES = {
    "flat": lambda year: 1 + 0 * year,
    "growing": lambda year: 1 + 0.4 * year,
    "stepped": lambda year: 1 + 0.5 * (year > 1.4),
    "delisted": lambda year: 1.0 * (year < 1.5),
    "wave": lambda year: 1 + 0.3 * np.cos(2 * np.pi * year),
    "December peak": lambda year: 1 + 1.0 * (year % 1 > 11 / 12),
    "summer only": lambda year: 1.0 * (abs(year % 1 - 0.5) < 0.2),
}


@pytest.mark.parametrize(("period", "per_year"), [(7, 365.25), (52, 365.25 / 7), (12, 12)])
@pytest.mark.parametrize(
    ("shape", "years", "expected"),
    [
        ("flat", 3, "not seasonal"),
        ("growing", 3, "not seasonal"),
        ("stepped", 3, "not seasonal"),
        ("delisted", 3, "not seasonal"),
        ("wave", 2, "partly seasonal"),
        ("wave", 3, "partly seasonal"),
        ("December peak", 3, "partly seasonal"),
        ("summer only", 2, "fully seasonal"),
        ("flat", 0.5, "too little history"),
        ("wave", 1, "too little history"),
    ],
)
def test_the_class(shape, years, expected, period, per_year):
    demand = 30 * 365 / per_year * SHAPES[shape]((np.arange(round(years * per_year)) + 0.5) / per_year)
    found = [seasonality_class(np.random.default_rng(seed).poisson(demand), period) for seed in range(10)]
    assert found.count(expected) >= 9, found


def test_a_slow_sellers_empty_months_are_no_off_season():
    found = [seasonality_class(np.random.default_rng(seed).poisson(0.03, 730)) for seed in range(20)]
    assert "fully seasonal" not in found

"""How often each detector finds the changes in generated years of daily sales, and nothing else.

python benchmarks/change_points.py [--years 200] [--seed 2026]
"""

import argparse
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from forecasting.analysis.change_points import detect_changes
from forecasting.settings.analysis import ChangePointSettings

DAYS = np.arange(365)
WEEKDAYS = np.array([-1.0, -1.5, -1.0, -0.3, 1.2, 3.0, -0.4])  # in σ


class Year(NamedTuple):
    signal: np.ndarray  # in σ
    changes: tuple[int, ...] = ()
    correlation: float = 0.0


def either_way(rng):
    return rng.choice([-1, 1])


def slope(rng):
    return Year(either_way(rng) * rng.uniform(0.5, 10) * DAYS / 365)


def step(rng):
    day = rng.integers(60, 305)
    return Year(either_way(rng) * 2.0 * (day <= DAYS), (day,))


def turn(rng):
    """The slope changes by 0.02 to 0.04 σ a day: from flat, or from the opposite slope."""
    day, change = rng.integers(120, 245), either_way(rng) * rng.uniform(0.02, 0.04)
    return Year(change * (np.maximum(DAYS - day, 0) - rng.choice([0, 0.5]) * DAYS), (day,))


def dip(rng):
    day = rng.integers(60, 245)
    return Year(-2.0 * ((day <= DAYS) & (day + 60 > DAYS)), (day, day + 60))


def stairs(rng):
    days = np.array([91, 182, 273]) + rng.integers(-15, 16, 3)
    return Year(either_way(rng) * 2.0 * (DAYS[:, None] >= days).sum(axis=1), tuple(days))


def recent_step(rng):
    return Year(either_way(rng) * 1.5 * (DAYS >= 344), (344,))


class Shape(NamedTuple):
    draw: Callable[[np.random.Generator], Year]
    within: int  # days
    target: float | None  # the least share of years with all changes found and no others


SHAPES = {
    "noise": Shape(lambda rng: Year(0 * DAYS), 0, 0.95),
    "AR(0.5) noise": Shape(lambda rng: Year(0 * DAYS, correlation=0.5), 0, 0.95),
    "straight slope": Shape(slope, 0, 0.95),
    "2σ step": Shape(step, 3, 0.9),
    "turn": Shape(turn, 21, 0.9),
    "two-month 2σ dip": Shape(dip, 7, 0.8),
    "three 2σ stairs": Shape(stairs, 7, 0.8),
    "1.5σ step three weeks ago": Shape(recent_step, 7, None),
}


def sales(year, rng):
    noise = rng.normal(size=len(DAYS))
    for day in DAYS[1:] if year.correlation else ():
        noise[day] += year.correlation * noise[day - 1]
    return 200 + 10 * (year.signal + np.resize(WEEKDAYS, len(DAYS)) + noise)


def share_right(shape, method, years, seed):
    rng, settings = np.random.default_rng(seed), ChangePointSettings(method=method)
    right = 0
    for _ in range(years):
        year = shape.draw(rng)
        found = [point.index for point in detect_changes(sales(year, rng), 7, settings)]
        right += len(found) == len(year.changes) and np.all(np.abs(np.subtract(found, year.changes)) <= shape.within)
    return right / years


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()
    print("Share of years with every change found and no other\n")
    print("| shape | within | target | piecewise | study |\n|---|---|---|---|---|")
    for name, shape in SHAPES.items():
        shares = [f"{share_right(shape, method, options.years, options.seed):.1%}" for method in ("piecewise", "study")]
        within, target = f"{shape.within} days" if shape.within else "", f"{shape.target:.0%}" if shape.target else ""
        print(f"| {name} | {within} | {target} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()

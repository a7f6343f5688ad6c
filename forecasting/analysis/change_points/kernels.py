"""The compiled loops of the piecewise detector.

Row i of `sums` holds the sums of w, wt, wt², wz, wtz and wz² over the first i points, so that the weighted line of
any stretch costs the same few operations.
"""

import numpy as np

from ...arrays import Floats, Ints
from ..compiled import kernel

LEAST_SLOPING = 3  # points: a line would fit any two


@kernel
def line(sums: Floats, start: int, stop: int) -> tuple[float, float, float, float, float, float]:
    """Of a stretch: its weight, mean time, spread of time, mean, slope, and sum of squares about the mean."""
    weight = sums[stop, 0] - sums[start, 0]
    t, z = sums[stop, 1] - sums[start, 1], sums[stop, 3] - sums[start, 3]
    share = 1 / weight
    spread = max(sums[stop, 2] - sums[start, 2] - t * t * share, 1e-9)
    slope = (sums[stop, 4] - sums[start, 4] - t * z * share) / spread
    return weight, t * share, spread, z * share, slope, sums[stop, 5] - sums[start, 5] - z * z * share


@kernel
def cost(sums: Floats, start: int, stop: int, slope_price: float) -> float:
    """The sum of squares about the mean, or about the line plus the price of a slope, whichever is less."""
    _, _, spread, _, slope, squares = line(sums, start, stop)
    return squares + min(0.0, slope_price - slope * slope * spread) if stop - start >= LEAST_SLOPING else squares


@kernel
def best_partition(
    sums: Floats, nodes: Ints, distance: int, margin: int, break_price: float, slope_price: float
) -> Ints:
    """The cheapest way from the first node to the last, as the nodes it stops at, by dynamic programming.

    Breaks lie at least `distance` apart, and at least `margin` from the ends.
    """
    total, previous = np.zeros(len(nodes)), np.zeros(len(nodes), np.int64)
    for j in range(1, len(nodes)):
        least = np.inf
        for i in range(j):
            if nodes[j] - nodes[i] < (distance if i > 0 and j < len(nodes) - 1 else margin):
                break
            candidate = total[i] + cost(sums, nodes[i], nodes[j], slope_price)
            if candidate < least - 1e-6 * break_price:  # ties go to the earliest, whatever the rounding
                least, previous[j] = candidate, i
        total[j] = least + break_price
    stops, first, j = np.zeros(len(nodes), np.int64), len(nodes), len(nodes) - 1
    while j > 0:
        first -= 1
        stops[first], j = nodes[j], previous[j]
    return stops[first - 1 :]


@kernel
def best_turn(sums: Floats, time: Floats, start: int, stop: int, distance: int) -> tuple[int, float]:
    """Where two lines that meet fit the stretch best, and their sum of squares."""
    best, least = start, np.inf
    for split in range(start + distance, stop - distance + 1):
        squares, gap, gap_variance = 0.0, 0.0, 0.0
        for first, last, sign in ((start, split, -1.0), (split, stop, 1.0)):
            weight, middle, spread, mean, slope, about_mean = line(sums, first, last)
            squares += about_mean - slope * slope * spread
            gap += sign * (mean + slope * (time[split] - middle))
            gap_variance += 1 / weight + (time[split] - middle) ** 2 / spread
        squares += gap * gap / gap_variance  # what it costs to make the lines meet
        if squares < least:
            best, least = split, squares
    return best, least

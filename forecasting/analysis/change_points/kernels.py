"""The compiled loops of the piecewise detector.

Row i of `sums` holds the sums of w, wt, wt², wz, wtz and wz² over the first i points, so that the weighted line of
any stretch costs the same few operations.
"""

import numpy as np

from ...arrays import Floats, Ints
from ..compiled import kernel

LEAST_SLOPING = 3  # points: a line would fit any two


@kernel
def running_sums(time: Floats, levels: Floats, weights: Floats) -> Floats:
    sums = np.zeros((len(time) + 1, 6))
    for i in range(len(time)):
        t, z, w = time[i], levels[i], weights[i]
        for column, term in enumerate((w, w * t, w * t * t, w * z, w * t * z, w * z * z)):
            sums[i + 1, column] = sums[i, column] + term
    return sums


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
def _cost(w: float, t: float, tt: float, z: float, tz: float, zz: float, points: float, slope_price: float) -> float:
    """The sum of squares about the mean, or about the line plus the price of a slope, whichever is less."""
    share = 1 / w
    spread, product = max(tt - t * t * share, 1e-9), tz - t * z * share
    gain = min(0.0, slope_price - product * product / spread)
    return zz - z * z * share + (gain if points >= LEAST_SLOPING else 0.0)


@kernel
def cost(sums: Floats, start: int, stop: int, slope_price: float) -> float:
    w, t, tt, z, tz, zz = sums[stop] - sums[start]
    return _cost(w, t, tt, z, tz, zz, float(stop - start), slope_price)


@kernel
def _costs_to(across: Floats, j: int, slope_price: float, costs: Floats) -> None:
    """From each earlier node to node j. The last row of `across` holds the nodes' positions."""
    w, t, tt, z, tz, zz, at = across[0], across[1], across[2], across[3], across[4], across[5], across[6]
    w_j, t_j, tt_j, z_j, tz_j, zz_j, at_j = w[j], t[j], tt[j], z[j], tz[j], zz[j], at[j]
    for i in range(j):
        costs[i] = _cost(
            w_j - w[i], t_j - t[i], tt_j - tt[i], z_j - z[i], tz_j - tz[i], zz_j - zz[i], at_j - at[i], slope_price
        )


@kernel
def best_partition(
    sums: Floats, nodes: Ints, distance: int, margin: int, break_price: float, slope_price: float
) -> Ints:
    """The cheapest way from the first node to the last, as the nodes it stops at, by dynamic programming.

    Breaks lie at least `distance` apart, and at least `margin` from the ends.
    """
    total, previous = np.zeros(len(nodes)), np.zeros(len(nodes), np.int64)
    # One row a sum, so that the costs of all stretches to a node are worked out several at a time.
    across, costs = np.empty((7, len(nodes))), np.empty(len(nodes))
    for i in range(len(nodes)):
        across[6, i] = nodes[i]
        for column in range(6):
            across[column, i] = sums[nodes[i], column]
    for j in range(1, len(nodes)):
        _costs_to(across, j, slope_price, costs)
        least = np.inf
        for i in range(j):
            if nodes[j] - nodes[i] < (distance if i > 0 and j < len(nodes) - 1 else margin):
                break
            candidate = total[i] + costs[i]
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

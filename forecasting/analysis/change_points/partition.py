"""The best division of a series into flat and sloping pieces, where each break and each slope has a price."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .evidence import Evidence
from .kernels import LEAST_SLOPING, best_partition, line

_BREAK_SHARE = 0.75  # of the penalty; the rest is the price of a slope
_SHORT = 50  # points
_COARSE_NODES, _MOST_NODES = 150, 5000
_MAX_ROUNDS = 6
_MAX_CORRELATION = 0.95
_LEAST_NOISE = 1e-3  # of the series' spread, so that rounding in a noise-free series is no change


class Piece(NamedTuple):
    middle: float
    mean: float
    slope: float
    squares: float  # about this fit

    def at(self, time: float) -> float:
        return self.mean + self.slope * (time - self.middle)


@dataclass(frozen=True)
class Partition:
    evidence: Evidence
    edges: list[int]  # 0, each break, and the length
    noise: float  # the long-run variance of the weighted residuals
    threshold: float  # what a break must gain, in units of the noise

    @property
    def break_price(self) -> float:
        return self.threshold * self.noise

    @property
    def slope_price(self) -> float:
        return self.break_price * (1 - _BREAK_SHARE) / _BREAK_SHARE

    def piece(self, start: int, stop: int, sloping: bool = False) -> Piece:
        _, middle, spread, mean, slope, squares = line(self.evidence.sums, start, stop)
        if sloping or (stop - start >= LEAST_SLOPING and slope * slope * spread > self.slope_price):
            return Piece(middle, mean, slope, squares - slope * slope * spread)
        return Piece(middle, mean, 0.0, squares)

    def pieces(self) -> list[Piece]:
        return [self.piece(start, stop) for start, stop in pairwise(self.edges)]


def settle(evidence: Evidence, penalty: float, distance: int, margin: int, seasons: int) -> Partition:
    """Partition and estimate the noise in turn.

    It starts from noise with no memory, and so from too many breaks. From too few, each missed change would pass for
    correlated noise and hide the others.
    """
    n = len(evidence.time)
    threshold = _BREAK_SHARE * penalty * math.log(max(n, 20))
    # In a short series the step itself swells the first estimate of the noise, which the weights hold.
    partition = Partition(evidence, [], min(n / _SHORT, 1.0), threshold)
    for _ in range(_MAX_ROUNDS):
        before, partition = partition.edges, _divide(partition, distance, margin)
        if partition.edges == before:
            break
        settled, partition = partition, replace(partition, noise=_noise(partition, seasons))
        if len(partition.edges) == 2 and partition.noise >= settled.noise:
            break
    else:
        partition = _divide(partition, distance, margin)
    return partition


def _divide(partition: Partition, distance: int, margin: int) -> Partition:
    """The best breaks on a coarse grid, then the best among all points near those."""
    sums, n = partition.evidence.sums, len(partition.evidence.time)
    prices = distance, margin, partition.break_price, partition.slope_price
    step = max(min(n // _COARSE_NODES, distance), n // _MOST_NODES, 1)
    edges = best_partition(sums, np.append(np.arange(0, n, step), n), *prices)
    if step > 1 and len(edges) > 2:
        near = np.zeros(n + 1, dtype=bool)
        near[edges] = True
        near[np.clip(edges[1:-1, None] + np.arange(-2 * step, 2 * step + 1), 0, n)] = True
        edges = best_partition(sums, np.flatnonzero(near), *prices)
    return replace(partition, edges=edges.tolist())


def _noise(partition: Partition, seasons: int) -> float:
    """σ²(1 + ρ)/(1 − ρ) of the residuals, with allowances for all that was fitted to them."""
    evidence, pieces = partition.evidence, partition.pieces()
    middle, mean, slope, _ = np.repeat(np.array(pieces).T, np.diff(partition.edges), axis=1)
    residuals = (evidence.levels - mean - slope * (evidence.time - middle)) * np.sqrt(evidence.weights)
    n, squares = len(residuals), float(residuals @ residuals)
    least = _LEAST_NOISE**2 * evidence.sums[-1, 0] / n
    if squares <= n * least:
        return least
    fitted = 2 * len(pieces) - 1 + sum(piece.slope != 0 for piece in pieces)
    correlation = float(residuals[1:] @ residuals[:-1]) / squares
    correlation = min(max(correlation + fitted * (1 + correlation) / n, 0.0), _MAX_CORRELATION)
    freedom = max(n - fitted - seasons + 1, 1)
    few_points = 1 + partition.threshold / freedom  # as Student's t widens the normal law
    return squares / freedom * (1 + correlation) / (1 - correlation) * few_points

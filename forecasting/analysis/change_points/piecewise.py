"""The default detector: the best division into flat and sloping pieces, where each break and slope has a price."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask
from ..seasonal_adjustment import fit_pattern
from .evidence import Evidence, weigh
from .kernels import best_partition, best_turn, cost, line
from .point import ChangePoint

_BREAK_SHARE = 0.75  # of the penalty; the rest is the price of a slope
_COARSE_NODES = 150
_MAX_ROUNDS = 6
_MAX_CORRELATION = 0.95
_LEAST_NOISE = 1e-3  # of the series' spread, so that rounding in a noise-free series is no change
_EXCURSION = 3  # times the least distance: a level left again sooner than this was a holiday or a promotion


class _Piece(NamedTuple):
    middle: float
    mean: float
    slope: float
    squares: float  # about this fit

    def at(self, time: float) -> float:
        return self.mean + self.slope * (time - self.middle)


@dataclass(frozen=True)
class _Partition:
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

    def piece(self, start: int, stop: int, sloping: bool = False) -> _Piece:
        _, middle, spread, mean, slope, squares = line(self.evidence.sums, start, stop)
        if sloping or slope * slope * spread > self.slope_price:
            return _Piece(middle, mean, slope, squares - slope * slope * spread)
        return _Piece(middle, mean, 0.0, squares)

    def pieces(self) -> list[_Piece]:
        return [self.piece(start, stop) for start, stop in pairwise(self.edges)]


def detect(time: Ints, values: Floats, period: int, penalty: float, distance: int) -> list[ChangePoint]:
    """The changes among `values`, which were seen at `time`."""
    pattern = fit_pattern(time, values, period)
    time, levels = pattern.adjust(time, values)
    if len(levels) < 2 * distance or np.ptp(levels) <= 1e-9 * np.abs(values).max():
        return []
    centre, unit = float(levels.mean()), float(levels.std())
    evidence = weigh(time, (levels - centre) / unit, pattern, distance)
    seasons = int(np.count_nonzero(pattern.factors))
    partition = _settle(evidence, penalty, distance, seasons)
    if period > 1 and (passing := _excursions(partition, distance)).any():
        partition = _settle(evidence.without(passing), penalty, distance, seasons)
    return _describe(partition, distance, centre, unit)


def _settle(evidence: Evidence, penalty: float, distance: int, seasons: int) -> _Partition:
    """Partition and estimate the noise in turn.

    It starts from noise with no memory, and so from too many breaks. From too few, each missed change would pass for
    correlated noise and hide the others.
    """
    n = len(evidence.time)
    threshold = _BREAK_SHARE * penalty * math.log(max(n, 50))
    partition = _Partition(evidence, [], 1.0, threshold)
    for _ in range(_MAX_ROUNDS):
        before, partition = partition.edges, _divide(partition, distance)
        if partition.edges == before:
            break
        settled, partition = partition, replace(partition, noise=_noise(partition, seasons))
        if len(partition.edges) == 2 and partition.noise >= settled.noise:
            break
    else:
        partition = _divide(partition, distance)
    return partition


def _divide(partition: _Partition, distance: int) -> _Partition:
    """The best breaks on a coarse grid, then the best among all points near those."""
    sums, n = partition.evidence.sums, len(partition.evidence.time)
    prices = distance, partition.break_price, partition.slope_price
    step = min(max(1, n // _COARSE_NODES), distance)
    edges = best_partition(sums, np.append(np.arange(0, n, step), n), *prices)
    if step > 1 and len(edges) > 2:
        near = np.zeros(n + 1, dtype=bool)
        near[edges] = True
        near[np.clip(edges[1:-1, None] + np.arange(-2 * step, 2 * step + 1), 0, n)] = True
        edges = best_partition(sums, np.flatnonzero(near), *prices)
    return replace(partition, edges=edges.tolist())


def _noise(partition: _Partition, seasons: int) -> float:
    """σ²(1 + ρ)/(1 − ρ) of the residuals, with allowances for all that was fitted to them."""
    evidence, pieces = partition.evidence, partition.pieces()
    middle, mean, slope, _ = np.repeat(np.array(pieces).T, np.diff(partition.edges), axis=1)
    residuals = (evidence.levels - mean - slope * (evidence.time - middle)) * np.sqrt(evidence.weights)
    n, squares = len(residuals), float(residuals @ residuals)
    least = _LEAST_NOISE**2 * evidence.sums[-1, 0] / n
    if squares <= n * least:
        return least
    fitted = 2 * len(pieces) - 1 + np.count_nonzero([piece.slope for piece in pieces])
    correlation = float(residuals[1:] @ residuals[:-1]) / squares
    correlation = min(max(correlation + fitted * (1 + correlation) / n, 0.0), _MAX_CORRELATION)
    freedom = max(n - fitted - seasons + 1, 1)
    few_points = 1 + partition.threshold / freedom  # as Student's t widens the normal law
    return squares / freedom * (1 + correlation) / (1 - correlation) * few_points


def _excursions(partition: _Partition, distance: int) -> Mask:
    """The points of short pieces that stand out from both neighbours in the same direction."""
    time, pieces = partition.evidence.time, partition.pieces()
    passing = np.zeros(len(time), dtype=bool)
    for i, (start, stop) in enumerate(pairwise(partition.edges[1:-1]), 1):
        if time[stop - 1] - time[start] + 1 < _EXCURSION * distance:
            before, after = pieces[i - 1].at(time[start]), pieces[i + 1].at(time[stop])
            passing[start:stop] = (pieces[i].mean - before) * (pieces[i].mean - after) > 0
    return passing


def _describe(partition: _Partition, distance: int, centre: float, unit: float) -> list[ChangePoint]:
    sums, time, edges = partition.evidence.sums, partition.evidence.time, list(partition.edges)
    points = []
    for i in range(1, len(edges) - 1):
        first, split, last = partition.edges[i - 1 : i + 2]
        whole, left, right = (
            cost(sums, start, stop, partition.slope_price)
            for start, stop in ((first, last), (first, split), (split, last))
        )
        turn = _turn(partition, edges[i - 1], split, last, distance)
        edges[i] = turn or split
        before = partition.piece(edges[i - 1], edges[i], sloping=bool(turn))
        after = partition.piece(edges[i], last, sloping=bool(turn))
        when = float(time[edges[i]])
        points.append(
            ChangePoint(
                index=int(when),
                kind="trend" if turn else "level",
                level_before=centre + unit * before.at(when),
                level_after=centre + unit * after.at(when),
                slope_before=unit * before.slope,
                slope_after=unit * after.slope,
                statistic=(whole - left - right) / partition.noise,
                threshold=partition.threshold,
            )
        )
    return points


def _turn(partition: _Partition, start: int, split: int, stop: int, distance: int) -> int | None:
    """Where the trend turns, if lines that meet fit about as well as the break, and better than a step in one line.

    Lines that may jump place a turn loosely, since any nearby split fits them almost as well.
    """
    sums = partition.evidence.sums
    before, after = partition.piece(start, split), partition.piece(split, stop)
    if not (before.slope or after.slope):
        return None
    turn, squares = best_turn(sums, partition.evidence.time, start, stop, distance)
    _, _, spread, _, slope, about_mean = np.array([line(sums, start, split), line(sums, split, stop)]).T
    as_step = about_mean.sum() - (slope @ spread) ** 2 / spread.sum()
    return turn if squares < min(as_step, before.squares + after.squares + 2 * partition.slope_price) else None

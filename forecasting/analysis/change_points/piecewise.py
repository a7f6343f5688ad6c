"""The default detector: the breaks of the best piecewise line, less those that did not last."""

from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints, Mask
from ..seasons.adjustment import fit_pattern, without_giants
from .evidence import Evidence, weigh
from .kernels import best_turn, cost, line
from .partition import Partition, settle
from .point import ChangePoint

_EXCURSION = 3  # times the least distance: a level left again sooner than this was a holiday or a promotion


def detect(time: Ints, values: Floats, period: int, penalty: float, distance: int, margin: int) -> list[ChangePoint]:
    """The changes among `values`, which were seen at `time`: `distance` apart, and `margin` from the ends."""
    values = without_giants(values, reach=100)  # beside a barcode typed as a quantity, every step looks like rounding
    scale = float(np.abs(values).max()) or 1.0
    pattern = fit_pattern(time, values / scale, period)
    time, levels = pattern.adjust(time, values / scale)
    if len(levels) < 2 * distance or np.ptp(levels) <= 1e-9:
        return []
    centre, unit = float(levels.mean()), float(levels.std())
    evidence = weigh(time, (levels - centre) / unit, pattern, distance)
    seasons = int(np.count_nonzero(pattern.factors))
    return _changes(evidence, period, seasons, penalty, distance, margin, (centre * scale, unit * scale))


def detect_adjusted(
    time: Ints, levels: Floats, variances: Floats, period: int, penalty: float, distance: int
) -> list[ChangePoint]:
    """The same, in half the time, for levels near 1 that are free of seasons and spikes and whose noise is known."""
    if len(levels) < 2 * distance or np.ptp(levels) <= 1e-9:
        return []
    centre, unit = float(levels.mean()), float(levels.std())
    evidence = Evidence(time.astype(np.float64), (levels - centre) / unit, unit**2 / variances)
    return _changes(evidence, period, 1, penalty, distance, distance, (centre, unit))


def _changes(
    evidence: Evidence, period: int, seasons: int, penalty: float, distance: int, margin: int, units: tuple[float, ...]
) -> list[ChangePoint]:
    """`units` holds the centre and the unit in which the evidence is given."""
    # With the margin kept from the start, a change inside it would be dated at its edge.
    partition = settle(evidence, penalty, distance, 1, seasons)
    passing = _short_ends(partition, margin) | (period > 1 and _excursions(partition, distance))
    if np.count_nonzero(~passing) < 2 * margin:
        return []
    if passing.any():
        partition = settle(evidence.without(passing), penalty, distance, margin, seasons)
    return _describe(partition, distance, *units)


def _short_ends(partition: Partition, margin: int) -> Mask:
    """The points of a first or last piece too short to count as a new level."""
    edges = partition.edges
    short = np.zeros(edges[-1], dtype=bool)
    for start, stop in (edges[:2], edges[-2:]):
        short[start:stop] = stop - start < margin
    return short


def _excursions(partition: Partition, distance: int) -> Mask:
    """The points of short pieces that stand out from both neighbours in the same direction."""
    time, pieces = partition.evidence.time, partition.pieces()
    passing = np.zeros(len(time), dtype=bool)
    for i, (start, stop) in enumerate(pairwise(partition.edges[1:-1]), 1):
        if time[stop - 1] - time[start] + 1 < _EXCURSION * distance:
            before, after = pieces[i - 1].at(time[start]), pieces[i + 1].at(time[stop])
            passing[start:stop] = (pieces[i].mean - before) * (pieces[i].mean - after) > 0
    return passing


def _describe(partition: Partition, distance: int, centre: float, unit: float) -> list[ChangePoint]:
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


def _turn(partition: Partition, start: int, split: int, stop: int, distance: int) -> int | None:
    """Where the trend turns, if lines that meet fit about as well as the break, and clearly better than a step.

    Lines that may jump place a turn loosely, since any nearby split fits them almost as well.
    """
    sums = partition.evidence.sums
    before, after = partition.piece(start, split), partition.piece(split, stop)
    if not (before.slope or after.slope):
        return None
    turn, squares = best_turn(sums, partition.evidence.time, start, stop, distance)
    _, _, spread, _, slope, about_mean = np.array([line(sums, start, split), line(sums, split, stop)]).T
    as_step = about_mean.sum() - (slope @ spread) ** 2 / spread.sum()
    margin = 2 * partition.slope_price  # a few noisy weeks after a step often look like a slope
    return turn if squares < min(as_step - margin, before.squares + after.squares + margin) else None

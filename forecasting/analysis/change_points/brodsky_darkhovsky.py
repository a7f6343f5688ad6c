"""Brodsky and Darkhovsky's detector, as Nazarov's study applies it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import kolmogi

from ...arrays import Floats
from ..least_squares.lines import fit_line
from .point import ChangePoint

_TRIMMED = 6  # differences dropped at each end, where the smoothing window has shrunk


class Split(NamedTuple):
    position: int  # how many points lie before it
    statistic: float  # G
    threshold: float  # h


def splits(z: Floats, p: float, resolution: float = 0.0) -> list[Split]:
    """Every change in the mean of z, by splitting again and again. A σ up to `resolution` is mere rounding."""
    found, parts = [], [(0, len(z))]
    while parts:
        start, stop = parts.pop()
        part = z[start:stop]
        if len(part) < 2 or (sigma := part.std(ddof=1)) <= resolution:
            continue
        # (n/N)(1 − n/N)(mean before − mean after) is the sum of the first n deviations from the mean, over N.
        y = np.abs(np.cumsum(part - part.mean())[:-1]) / len(part)
        split = Split(start + int(y.argmax()) + 1, float(np.sqrt(len(part)) * y.max()), float(sigma * kolmogi(p)))
        if split.statistic > split.threshold:
            found.append(split)
            parts += [(start, split.position), (split.position, stop)]
    return sorted(found)


def detect(smoothed: Floats, p: float, distance: int) -> list[ChangePoint]:
    """Changes of tendency: those in the first difference of the smoothed series."""
    z = np.diff(smoothed)[_TRIMMED:-_TRIMMED]
    kept = _stronger_of_neighbours(splits(z, p, resolution=1e-11 * np.abs(smoothed).max()), distance)
    edges = [0, *(split.position + _TRIMMED + 1 for split in kept), len(smoothed)]
    slopes = [fit_line(np.arange(float(stop - start)), smoothed[start:stop])[1] for start, stop in pairwise(edges)]
    return [
        ChangePoint(index, "trend", smoothed[index], smoothed[index], before, after, split.statistic, split.threshold)
        for split, index, (before, after) in zip(kept, edges[1:-1], pairwise(slopes), strict=True)
    ]


def _stronger_of_neighbours(found: list[Split], distance: int) -> list[Split]:
    """Strength is G against its own threshold, since each part has its own σ."""
    kept: list[Split] = []
    for split in sorted(found, key=lambda split: -split.statistic / split.threshold):
        if all(abs(split.position - other.position) >= distance for other in kept):
            kept.append(split)
    return sorted(kept)

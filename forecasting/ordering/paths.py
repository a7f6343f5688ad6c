"""Paths of demand. Each has a level of its own, since days err together."""

import numpy as np
from scipy.special import ndtri

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints, Mask
from .spread import Spread

_NONE = 1e-12  # a variance or a chance below this is none
_FEW = 25.0  # up to this mean, a count is found quickest by adding up its chances


def draw_paths(means: Floats, spread: Spread, seeds: Ints, count: int) -> Floats:
    """Spans by articles by paths, from the articles' means by span. An article's paths rest on its own seed alone."""
    paths = np.zeros((means.shape[1], len(means), count))
    means, noise, whole = map(np.ascontiguousarray, (means.astype(float), spread.noise.astype(float), spread.whole))
    _draw(means, noise, _levels(spread.drift.astype(float), count), whole, seeds.astype(np.uint32), paths)
    return paths


def _levels(drift: Floats, count: int) -> Floats:
    """Evenly spaced quantiles of a gamma law of mean 1, by Wilson and Hilferty: quicker and steadier than draws."""
    ninth = drift[:, None] / 9
    roots = np.maximum(1 - ninth + np.sqrt(ninth) * ndtri((np.arange(count) + 0.5) / count), 0)
    levels = roots * roots * roots
    return levels / levels.mean(axis=1, keepdims=True)


@kernel
def _draw(means: Floats, noises: Floats, levels: Floats, whole: Mask, seeds: Ints, paths: Floats) -> None:
    """The noise's variance is a multiple of the mean, so a span of days is one draw."""
    for row in range(len(means)):
        np.random.seed(seeds[row])  # Numba's own generator, not NumPy's
        noise, excess = noises[row], max(noises[row] - 1, 1e-6)
        log_none = -np.log1p(excess) / excess  # of the chance of no sale, for each unit of the mean
        for path in range(paths.shape[2]):
            total = 0.0
            for span in range(means.shape[1]):
                mean = levels[row, path] * means[row, span]
                if whole[row] and noise >= 1:
                    paths[span, row, path] = _negative_binomial(mean, excess, log_none)
                    continue
                drawn = _gamma(mean, noise)
                # Counts steadier than Poisson's: rounding the running total keeps a long total right.
                paths[span, row, path] = np.rint(total + drawn) - np.rint(total) if whole[row] else drawn
                total += drawn


@kernel
def _gamma(mean: float, dispersion: float) -> float:
    return np.random.gamma(mean / dispersion, dispersion) if mean > 0 and dispersion > _NONE else mean


@kernel
def _negative_binomial(mean: float, excess: float, log_none: float) -> float:
    if mean <= 0:
        return 0.0
    if mean > _FEW:
        return float(np.random.poisson(_gamma(mean, excess)))
    count, rest, chance = 0.0, np.random.random(), np.exp(mean * log_none)
    while rest > chance > _NONE:
        rest -= chance
        chance *= (mean + excess * count) / ((count + 1) * (1 + excess))
        count += 1
    return count

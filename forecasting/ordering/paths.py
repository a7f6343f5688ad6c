"""Paths of demand. Each has a level of its own, since days err together."""

import numpy as np

from ..arrays import Floats, Ints
from .spread import Spread

_TINY = 1e-20  # a variance that stands for none


def draw_paths(means: Floats, spread: Spread, seeds: Ints | int, count: int) -> Floats:
    """Spans by articles by paths, from the articles' means by span.

    With a seed for each article, its paths do not depend on the others. One seed for all is quicker.
    """
    if isinstance(seeds, int):
        return _draw(np.random.default_rng(seeds), means, spread.noise, spread.drift, spread.whole, count)
    paths = np.zeros((means.shape[1], len(means), count))
    for row, seed in enumerate(seeds):
        spans, one = np.flatnonzero(means[row] > 0), slice(row, row + 1)
        law = spread.noise[one], spread.drift[one], spread.whole[one]
        paths[spans, one] = _draw(np.random.default_rng(seed), means[one, spans], *law, count)
    return paths


def _draw(
    chance: np.random.Generator, means: Floats, noise: Floats, drift: Floats, whole: np.ndarray, count: int
) -> Floats:
    """The noise's variance is a multiple of the mean, so a span of days is one draw: gamma, or negative binomial."""
    drift = np.maximum(drift, _TINY)[:, None]
    level = chance.gamma(1 / drift, drift, (len(means), count))
    poisson = whole & (noise >= 1)
    scale = np.maximum(noise - poisson, _TINY)[:, None]
    paths = chance.standard_gamma(means.T[:, :, None] * (level / scale)) * scale
    if poisson.any():
        paths[:, poisson] = chance.poisson(paths[:, poisson])
    if (steady := whole & ~poisson).any():  # rounding the running total keeps a long total right
        paths[:, steady] = np.diff(paths[:, steady].cumsum(axis=0).round(), axis=0, prepend=0)
    return paths

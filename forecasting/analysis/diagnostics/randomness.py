"""Is there a trend? Each test takes "no" to mean independent values from one distribution."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc, fdtrc, stdtr

from ...arrays import Floats, Ints
from ...errors import CannotFitError, InputError
from ..checks import as_period, as_series, varying
from ..compiled import kernel
from ..sums import mean_and_squares, season_means
from .diagnosis import Diagnosis

_CYCLES_FOR_SPREADS = 20


@dataclass(frozen=True)
class SplitHalf:
    means: tuple[float, float]
    variances: tuple[float, float]
    t: Diagnosis  # of the means: the first less the second
    f: Diagnosis  # of the variances: the greater over the smaller


def split_half(values: ArrayLike, split: int | None = None, fitted: int = 0, normal: bool = True) -> SplitHalf:
    """Compares the first `split` values with the rest. `fitted` counts seasonal effects taken out beforehand.

    Unless the values are `normal`, the F test allows for heavy tails, as Box proposed.
    """
    series = varying(as_series(values, "The split-half test", 4 + fitted), "The split-half test")
    n = len(series)
    split = n // 2 if split is None else split
    if not 2 <= split <= n - 2:
        raise InputError(f"The split-half test needs 2 points on each side, so a split from 2 to {n - 2}, not {split}.")
    first, second = series[:split], series[split:]
    halves, freedoms, left = (
        (mean_and_squares(first), mean_and_squares(second)),
        (split - 1, n - split - 1),
        n - 2 - fitted,
    )
    means = halves[0][0], halves[1][0]
    variances = np.float64(halves[0][1] / freedoms[0]), np.float64(halves[1][1] / freedoms[1])
    pooled = (freedoms[0] * variances[0] + freedoms[1] * variances[1]) / left
    tails = 1.0
    if not normal and pooled:
        squares = np.concatenate([first - means[0], second - means[1]]) ** 2
        tails = max((n * (squares @ squares) / squares.sum() ** 2 - 1) / 2, 0.5)
    wider = int(variances[1] > variances[0])
    with np.errstate(divide="ignore"):
        t = (means[0] - means[1]) / np.sqrt(pooled * n / (split * (n - split)))
        f = variances[wider] / variances[1 - wider] if pooled else 1.0
    of_means = Diagnosis.from_p_value(
        "split_half_t",
        t,
        2 * stdtr(left, -abs(t)),
        found=f"The later part lies {'above' if t < 0 else 'below'} the earlier one: there is a trend or a step.",
        clear="The earlier and the later part have about the same mean.",
    )
    of_variances = Diagnosis.from_p_value(
        "split_half_f",
        f,
        min(2 * fdtrc(freedoms[wider] / tails, freedoms[1 - wider] / tails, f), 1),
        found=f"The later part scatters {'more' if wider else 'less'} than the earlier one.",
        clear="The earlier and the later part scatter about alike.",
    )
    return SplitHalf(means, variances, of_means, of_variances)


def runs_test(values: ArrayLike) -> Diagnosis:
    """Whether there are too few runs above and below the median, by their exact distribution."""
    series = varying(as_series(values, "The runs test", 8), "The runs test")
    median = np.sort(series)[(len(series) - 1) // 2]
    above = series > median if median < series.max() else series == median
    runs, high = 1 + int(np.count_nonzero(above[1:] != above[:-1])), int(np.count_nonzero(above))
    chances = _chances_of_runs(runs, high, len(series) - high)
    usual = f"{runs} runs, where chance gives about {1 + 2 * high * (1 - high / len(series)):.0f}"
    return Diagnosis.from_p_value(
        "runs",
        runs,
        chances.sum() - chances[-1] / 2,  # half of the count that was seen, or short series would be flagged too seldom
        found=f"The values stay long on one side of their median ({usual}): a trend or a shifting level.",
        clear=f"The values cross their median often enough ({usual}).",
    )


def irwin(values: ArrayLike) -> Diagnosis:
    """The greatest jump between neighbours, in standard deviations, judged as the greatest of so many.

    Irwin's table is meant for the gap between the two highest values, and would flag a third of all noise or more.
    """
    series = varying(as_series(values, "Irwin's test", 5), "Irwin's test")
    n, jumps = len(series), np.abs(np.diff(series))
    greatest = jumps.max() / math.sqrt(mean_and_squares(series)[1] / (n - 1))
    one_jump = betaincc(0.5, (n - 2) / 2, min(greatest**2 / (2 * (n - 1)), 1))
    return Diagnosis.from_p_value(
        "irwin",
        greatest,
        -math.expm1((n - 1) * math.log1p(-min(one_jump, 0.999))),
        found=f"One jump between neighbours, of {greatest:.1f} standard deviations, is too large for chance.",
        clear="No jump between neighbours is too large for chance.",
    )


def trend_tests(values: ArrayLike, period: int | None = None) -> list[Diagnosis]:
    """All four, with the season taken out."""
    series = as_series(values, "Testing for a trend")
    return tests_without_seasons(series, np.arange(len(series)) % as_period(period))


def tests_without_seasons(values: Floats, season: Ints) -> list[Diagnosis]:
    """A season that was left in would pass for jumps, and hide runs. It takes two cycles to tell one."""
    values = varying(as_series(values, "Testing for a trend", 8), "Testing for a trend")
    counts, fitted = np.bincount(season), 0
    seasons = int(np.count_nonzero(counts))
    if seasons > 1 and len(values) >= 2 * seasons:
        size = np.abs(values).max()
        values, fitted = values - season_means(season, values, len(counts))[season], seasons - 1
        if np.abs(values).max() <= 1e-12 * size:
            raise CannotFitError("Testing for a trend needs values that vary, and these only repeat their season.")
        values = np.round(values / size, 12)  # equal sales stay equal
        if len(values) >= _CYCLES_FOR_SPREADS * seasons:  # a busy weekday scatters more
            spreads = np.sqrt(season_means(season, values**2, len(counts)))[season]
            values = np.divide(values, spreads, out=np.zeros(len(values)), where=spreads > 0)
    halves = split_half(values, fitted=fitted, normal=False)
    return [halves.t, halves.f, runs_test(values), irwin(values)]


@kernel
def _chances_of_runs(most: int, high: int, low: int) -> Floats:
    """Of 2 to `most` runs. Either kind may come first, cut into its share of them in C(count − 1, share − 1) ways."""
    chances = np.zeros(most - 1)
    log_ways = math.lgamma(high + 1) + math.lgamma(low + 1) - math.lgamma(high + low + 1)
    for share in range(1, most // 2 + 1):
        ways = math.exp(log_ways)
        chances[2 * share - 2] = 2 * ways
        if 2 * share < most:
            chances[2 * share - 1] = ways * (high + low - 2 * share) / share
        log_ways += np.log((high - share) * (low - share) / share**2)
    return chances

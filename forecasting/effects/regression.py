"""One series' regression: sales = a wandering level × exp(terms), fitted by quasi-likelihood.

Level and terms are estimated together. Removing a moving average first would hide part of any effect
that lasts more than a few days, such as a two-week promotion.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Floats, Mask
from ..calendars.clocks import Clocks
from ..frequency import Frequency
from .columns import Columns, Seen
from .linearised import Linearised, first_guess, linearise
from .pooling import Belief, Evidence, combined, gains, posterior
from .sharp import Search, Sharp

_MOST_SHARP = 8  # patterns a series; each costs one more round
_SHARP_SPREAD = 0.2  # of their effects, on the log scale
_BLURRING = 0.3  # of its prior spread: a term that a pattern moves so far had been standing in for it


@dataclass(frozen=True)
class Regression:
    """The fit, linearised, so that it can be finished with beliefs from anywhere."""

    own: Evidence  # of the fixed terms and, numbered after them, of the sharp patterns
    linearised: Linearised
    patterns: tuple[Sharp, ...]
    blurring: Mask  # the fixed terms that stood in for those patterns before they were found

    @property
    def evidence(self) -> Evidence:
        """What it tells its relatives. They share only the fixed terms, so of a sharp pattern they get the blur."""
        return self.own.of(self.own.terms < len(self.blurring)) if self.patterns else self.own

    def coefficients(self, prior: Belief, unpooled: Floats) -> tuple[Floats, Floats]:
        """Of the fixed terms and of the patterns. For the blurring terms the prior is 0, give or take `unpooled`."""
        mean = np.append(np.where(self.blurring, 0, prior.mean), np.zeros(len(self.patterns)))
        variance = _with_patterns(np.where(self.blurring, unpooled, prior.variance), len(self.patterns))
        result = posterior(self.own, mean, variance).mean
        return result[: len(unpooled)], result[len(unpooled) :]


def regress(
    sales: Floats,
    usable: Mask,
    columns: Columns,
    variance: Floats,
    start: Floats,
    special: Mask,
    frequency: Frequency,
    search: Search | None = None,
) -> Regression:
    """`sales` have a mean near 1, `start` is a rough weekday pattern, and `variance` the terms' prior (0: left out)."""
    known, size = len(sales), len(variance)
    seen = columns.seen(usable, variance > 0)
    # A holiday must first get the chance to explain its day before that day counts as an outlier.
    guess = first_guess(sales / start, usable, frequency)
    fit = linearise(sales, np.log(guess), np.log(start), usable, frequency, spared=special)
    evidence = _evidence(seen, fit)
    found: list[Sharp] = []
    rounds = []
    while True:
        rounds.append(posterior(evidence, np.zeros(len(variance)), variance).mean)
        effect = columns.times(rounds[-1])[:known]
        level = fit.level(effect)
        fit = linearise(sales, level, effect, usable, frequency)
        rivals = search.candidates(fit.residuals(effect)) if search and len(found) < _MOST_SHARP else []
        if not rivals:
            break
        spared = np.any([(one.column[:known] == 1) & (one.part != "level") for one in rivals], axis=0)
        fit = linearise(sales, level, effect, usable, frequency, spared)  # as for the holidays
        found.append(_likeliest(rivals, columns, usable, variance, fit))
        columns, variance = _extended(columns, variance, found[-1:])
        seen = columns.seen(usable, variance > 0)
        evidence = _evidence(seen, fit)
    return Regression(_evidence(seen, fit), fit, tuple(found), _blurring(found, rounds, variance[:size]))


def _blurring(found: list[Sharp], rounds: list[Floats], variance: Floats) -> Mask:
    """From the coefficients before and after each pattern was added. A step is none that relatives share."""
    moves = np.diff([coefficients[: len(variance)] for coefficients in rounds], axis=0)
    return (np.array([one.part != "level" for one in found]) @ moves) ** 2 > _BLURRING**2 * variance


def _evidence(seen: Seen, fit: Linearised) -> Evidence:
    precision, score = seen.products(fit.response, fit.weights / fit.noise**2, fit.stiffness / fit.noise**2)
    return Evidence(seen.terms, precision, score)


def _extended(columns: Columns, variance: Floats, patterns: list[Sharp]) -> tuple[Columns, Floats]:
    own = np.column_stack([columns.own, *(one.column for one in patterns)])
    return replace(columns, own=own), _with_patterns(variance, len(patterns))


def _with_patterns(variance: Floats, count: int) -> Floats:
    return np.append(variance, np.full(count, _SHARP_SPREAD**2))


def _likeliest(rivals: list[Sharp], columns: Columns, usable: Mask, variance: Floats, fit: Linearised) -> Sharp:
    """The one that explains most, and so also spares the fixed terms from stretching to it."""
    if len(rivals) == 1:
        return rivals[0]
    columns, longer = _extended(columns, variance, rivals)
    evidence = _evidence(columns.seen(usable, longer > 0), fit)
    is_rival = evidence.terms >= len(variance)
    return rivals[evidence.terms[is_rival][np.argmax(gains(evidence, is_rival, longer))] - len(variance)]


def load_kernels() -> None:
    """Compiles them, or reads them from Numba's cache."""
    ones, table = np.ones(8), np.eye(8, 2)
    search = Search([Clocks(())], np.arange(8), 8)
    columns, variance = Columns(table, csr_array(table), table), np.ones(6)
    fit = regress(ones, ones > 0, columns, variance, ones, ones > 0, Frequency(), search)
    combined([fit.evidence.about_parent(variance)], len(variance))

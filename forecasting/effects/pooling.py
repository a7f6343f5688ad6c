"""Sharing what series say about the same terms: a coefficient is the chain's + the group's + the store's + its own."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints, Mask
from ..errors import CannotFitError

# The prior is a mixture of normal laws: most holidays do little, a few do a great deal.
_WIDTHS = np.array([0.3, 2.0, 25.0])  # times the term's prior variance
_CHANCES = np.array([0.6, 0.37, 0.03])
_SWEEPS = 6  # more would pile an effect that several terms share onto one of them
_NO_PRECISION = 1e-6
_SHARED_NOISE = 0.1  # the weather is the same for all, so many series say less than their number suggests


@dataclass(frozen=True)
class Evidence:
    """A Gaussian likelihood of the coefficients at `terms`: precision @ estimate = score."""

    terms: Ints
    precision: Floats
    score: Floats

    def of(self, kept: Mask) -> "Evidence":
        """About some of its terms, were the others 0."""
        return Evidence(self.terms[kept], self.precision[kept].compress(kept, axis=1), self.score[kept])

    def less(self, offset: Floats) -> "Evidence":
        """About what the coefficients have beyond `offset`."""
        return Evidence(self.terms, self.precision, self.score - self.precision @ offset[self.terms])

    def about_parent(self, variance: Floats) -> "Evidence":
        """What this says of a shared coefficient, from which these differ by `variance`."""
        if not len(self.terms):
            return self
        # Woodbury's identity for (precision⁻¹ + variance)⁻¹, since the precision may have no inverse.
        prior = 1 / variance[self.terms]
        factor = _factor(self.precision, prior)
        score = prior * lapack.dpotrs(factor, self.score, lower=True)[0]
        return Evidence(
            self.terms, _less_damped(lapack.dpotri(factor, lower=True, overwrite_c=True)[0].T, prior), score
        )


@dataclass(frozen=True)
class Belief:
    mean: Floats
    variance: Floats


def combined(parts: Iterable[Evidence], size: int) -> Evidence:
    """The evidence of several series about what they share."""
    precision, score, count = np.zeros((size, size)), np.zeros(size), 0
    for part in parts:
        _add_at(precision, part.terms, part.precision)
        score[part.terms] += part.score
        count += 1
    worth = 1 / (1 + _SHARED_NOISE * max(count - 1, 0))
    return Evidence(np.arange(size), precision * worth, score * worth).of(np.diag(precision) > _NO_PRECISION)


def posterior(evidence: Evidence, mean: Floats, variance: Floats) -> Belief:
    """The coefficients under a heavy-tailed prior about `mean`: from those under a normal one, term by term."""
    result = Belief(mean.copy(), variance.copy())
    terms = evidence.terms
    if len(terms):
        score, spread = evidence.less(mean).score, variance[terms]
        shift = _solve(evidence.precision, 1 / spread, score)
        result.variance[terms] = _heavy_tails(evidence.precision, score, spread, shift)
        result.mean[terms] += shift
    return result


def gains(evidence: Evidence, rivals: Mask, variance: Floats) -> Floats:
    """How much each of the rival terms, added alone to the others, raises 2 ln L under normal priors about 0."""
    others, prior = evidence.of(~rivals), 1 / variance[evidence.terms]
    shared = evidence.precision[np.ix_(~rivals, rivals)]
    explained = _solve(others.precision, prior[~rivals], shared)
    score = evidence.score[rivals] - others.score @ explained
    precision = np.diag(evidence.precision)[rivals] + prior[rivals] - (shared * explained).sum(axis=0)
    return score**2 / precision - np.log(precision / prior[rivals])


@kernel
def _heavy_tails(precision: Floats, score: Floats, variance: Floats, shift: Floats) -> Floats:
    """Moves each of `shift` in turn to its mean under the mixture, the others held. Returns their variances."""
    size, widths = len(shift), len(_WIDTHS)
    left, kept, odds, result = score.copy(), np.empty((size, widths)), np.empty((size, widths)), np.empty(size)
    for j in range(size):
        for other in range(size):
            left[other] -= precision[j, other] * shift[j]
        for k in range(widths):
            kept[j, k] = 1 / (max(precision[j, j], 0.0) + 1 / (_WIDTHS[k] * variance[j]))
            odds[j, k] = _CHANCES[k] * math.sqrt(kept[j, k] / _WIDTHS[k])
    for _ in range(_SWEEPS):
        for j in range(size):
            own, total, weighted = left[j] + precision[j, j] * shift[j], 0.0, 0.0
            for k in range(widths):
                chance = odds[j, k] * math.exp(max(0.5 * own * own * (kept[j, k] - kept[j, -1]), -50.0))
                total, weighted = total + chance, weighted + chance * kept[j, k]
            result[j] = weighted / total
            step, row = own * result[j] - shift[j], precision[j]
            shift[j] += step
            for other in range(size):
                left[other] -= row[other] * step
    return result


@kernel
def _add_at(total: Floats, terms: Ints, part: Floats) -> None:
    for i in range(len(terms)):
        row, given = total[terms[i]], part[i]
        for j in range(len(terms)):
            row[np.uint64(terms[j])] += given[j]


@kernel
def _less_damped(inverse: Floats, prior: Floats) -> Floats:
    """Λ − Λ × inverse × Λ in place, from the inverse's upper triangle, where Λ has `prior` on its diagonal."""
    for i in range(len(prior)):
        for j in range(i, len(prior)):
            inverse[i, j] = inverse[j, i] = -prior[i] * inverse[i, j] * prior[j]
        inverse[i, i] += prior[i]
    return inverse


def _factor(matrix: Floats, diagonal: Floats) -> Floats:
    """Cholesky's factor of the sum."""
    total = matrix.copy()
    total.flat[:: len(total) + 1] += diagonal
    factor, failed = lapack.dpotrf(total.T, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise CannotFitError("The calendar's regression has no solution.")
    return factor


def _solve(matrix: Floats, diagonal: Floats, right: Floats) -> Floats:
    return lapack.dpotrs(_factor(matrix, diagonal), right, lower=True)[0]

"""Sharing what series say about the same terms: a coefficient is the chain's + the group's + the store's + its own."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats, Ints, Mask
from ..errors import CannotFitError

# The prior is a mixture of normal laws: most holidays do little, a few do a great deal.
_WIDTHS = np.array([0.3, 2.0, 25.0])  # times the term's prior variance
_CHANCES = np.array([0.6, 0.37, 0.03])
_TAIL_ROUNDS = 2
_SHARED_NOISE = 0.1  # the weather is the same for all, so many series say less than their number suggests


@dataclass(frozen=True)
class Evidence:
    """A Gaussian likelihood of the coefficients at `terms`: precision @ estimate = score."""

    terms: Ints
    precision: Floats
    score: Floats

    def of(self, kept: Mask) -> "Evidence":
        """About some of its terms, were the others 0."""
        return Evidence(self.terms[kept], self.precision[np.ix_(kept, kept)], self.score[kept])

    def about_parent(self, offset: Floats, variance: Floats) -> "Evidence":
        """What this says of a shared coefficient, from which these differ by `offset`, give or take `variance`."""
        inverse = 1 / variance[self.terms]
        score = self.score - self.precision @ offset[self.terms]
        if not len(score):
            return self
        # Woodbury's identity for (precision⁻¹ + variance)⁻¹, since the precision may have no inverse.
        damped = _inverse(self.precision, inverse) * inverse[:, np.newaxis]
        return Evidence(self.terms, np.diag(inverse) - damped * inverse, damped @ score)


@dataclass(frozen=True)
class Belief:
    mean: Floats
    variance: Floats


def combined(parts: Iterable[Evidence], size: int) -> Evidence:
    """The evidence of several series about what they share."""
    precision, score, count = np.zeros((size, size)), np.zeros(size), 0
    for part in parts:
        precision.reshape(-1)[(part.terms[:, np.newaxis] * size + part.terms).ravel()] += part.precision.ravel()
        score[part.terms] += part.score
        count += 1
    terms = np.flatnonzero(np.diag(precision) > 1e-6)
    worth = 1 / (1 + _SHARED_NOISE * max(count - 1, 0))
    return Evidence(terms, precision[np.ix_(terms, terms)] * worth, score[terms] * worth)


def posterior(evidence: Evidence, mean: Floats, variance: Floats) -> Belief:
    """The coefficients under a heavy-tailed prior about `mean`."""
    result = Belief(mean.copy(), variance.copy())
    terms = evidence.terms
    if not len(terms):
        return result
    score = evidence.score - evidence.precision @ mean[terms]
    own_precision = np.maximum(np.diag(evidence.precision), 0)
    spread = variance[terms]
    shift = _solve(evidence.precision, 1 / spread, score)
    for _ in range(_TAIL_ROUNDS):
        spread = _equivalent_variance(shift * (own_precision + 1 / spread), own_precision, variance[terms])
        shift = _solve(evidence.precision, 1 / spread, score)
    result.mean[terms] += shift
    result.variance[terms] = 1 / (own_precision + 1 / spread)
    return result


def gains(evidence: Evidence, rivals: Mask, variance: Floats) -> Floats:
    """How much each of the rival terms, added alone to the others, raises 2 ln L under normal priors about 0."""
    others, prior = evidence.of(~rivals), 1 / variance[evidence.terms]
    shared = evidence.precision[np.ix_(~rivals, rivals)]
    explained = _solve(others.precision, prior[~rivals], shared)
    score = evidence.score[rivals] - others.score @ explained
    precision = np.diag(evidence.precision)[rivals] + prior[rivals] - (shared * explained).sum(axis=0)
    return score**2 / precision - np.log(precision / prior[rivals])


def _equivalent_variance(score: Floats, precision: Floats, variance: Floats) -> Floats:
    """For each term, the others held, the variance of the one normal prior that shrinks it as the mixture does."""
    widths = np.outer(_WIDTHS, variance)
    kept = 1 / (1 + widths * precision)
    fit = 0.5 * score**2 * widths * kept
    chances = _CHANCES[:, np.newaxis] * np.sqrt(kept) * np.exp(fit - fit[-1]) * kept
    return (chances * widths).sum(axis=0) / chances.sum(axis=0)


def _factor(matrix: Floats, diagonal: Floats) -> Floats:
    """Cholesky's factor of the sum."""
    total = matrix.copy()
    total.flat[:: len(total) + 1] += diagonal
    factor, failed = lapack.dpotrf(total.T, lower=True, overwrite_a=True)
    if failed:
        raise CannotFitError("The calendar's regression has no solution.")
    return factor


def _solve(matrix: Floats, diagonal: Floats, right: Floats) -> Floats:
    return lapack.dpotrs(_factor(matrix, diagonal), right, lower=True)[0]


def _inverse(matrix: Floats, diagonal: Floats) -> Floats:
    root = lapack.dtrtri(_factor(matrix, diagonal), lower=True, overwrite_c=True)[0]
    return root.T @ root

"""Sharing what series say about the same terms: a coefficient is the chain's + the group's + the store's + its own."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ...arrays import Floats, Ints

_TAIL_DEGREES = 3.0  # of the Student prior: most holidays do little, a few do a great deal
_TAIL_ROUNDS = 3
_SHARED_NOISE = 0.1  # the weather is the same for all, so many series say less than their number suggests


@dataclass(frozen=True)
class Evidence:
    """A Gaussian likelihood of the coefficients at `terms`: precision @ estimate = score."""

    terms: Ints
    precision: Floats
    score: Floats

    def about_parent(self, offset: Floats, variance: Floats) -> "Evidence":
        """What this says of a shared coefficient, from which these differ by `offset`, give or take `variance`."""
        inverse = 1 / variance[self.terms]
        score = self.score - self.precision @ offset[self.terms]
        solved = _solve(self.precision + np.diag(inverse), np.column_stack([self.precision, score]))
        solved *= inverse[:, np.newaxis]
        return Evidence(self.terms, solved[:, :-1], solved[:, -1])


@dataclass(frozen=True)
class Belief:
    mean: Floats
    variance: Floats


def combined(parts: Iterable[Evidence], size: int) -> Evidence:
    """The evidence of several series about what they share."""
    precision, score, witnesses = np.zeros((size, size)), np.zeros(size), 0
    for part in parts:
        precision[np.ix_(part.terms, part.terms)] += part.precision
        score[part.terms] += part.score
        witnesses += 1
    terms = np.flatnonzero(np.diag(precision) > 0)
    worth = 1 / (1 + _SHARED_NOISE * max(witnesses - 1, 0))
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
    for _ in range(_TAIL_ROUNDS):
        shift = _solve(evidence.precision + np.diag(1 / spread), score)
        doubt = 1 / (own_precision + 1 / spread)
        spread = (_TAIL_DEGREES * variance[terms] + shift**2 + doubt) / (_TAIL_DEGREES + 1)
    result.mean[terms] += shift
    result.variance[terms] = doubt
    return result


def _solve(matrix: Floats, right: Floats) -> Floats:
    _, solution, failed = lapack.dposv(matrix, right)
    return np.linalg.solve(matrix, right) if failed else solution

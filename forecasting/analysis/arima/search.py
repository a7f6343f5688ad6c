"""Choosing the terms by a stepwise search, and estimating them by conditional least squares."""

import math
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .kernels import ROOT_LIMIT, fit_from, least_squares, roots_beyond
from .terms import Estimate, Terms, deviance_of, edges_of, penalty

_ROUGH, _FINE = 0.05, 1e-5  # tolerances in −2 ln L: enough to rank models, and to report one
_STEPS = 60
_STARTS = ((0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1), (2, 0, 0, 1), (1, 1, 0, 1), (1, 1, 1, 1))
_MOVES = (
    *((0, 0, *move) for move in ((-1, 0), (0, -1), (1, 0), (0, 1), (1, 1), (-1, -1))),
    *((*move, 0, 0) for move in ((-1, 0), (0, -1), (1, 0), (0, 1), (1, 1), (-1, -1), (1, -1), (-1, 1))),
)
_NO_NEIGHBOUR = np.empty(0), np.empty(0, np.int64)


class Space(NamedTuple):
    """The models to choose among: each count of terms lies between its least and its most."""

    least: Terms
    most: Terms
    period: int

    def nearest(self, counts: tuple[int, ...], constant: bool) -> Terms:
        p, q, seasonal_p, seasonal_q = map(min, map(max, counts, self.least), self.most)
        return Terms(p, q, seasonal_p, seasonal_q, constant)

    def conditioned_on(self, points: int) -> int:
        """How many first errors no model is judged on. It is the same for all, or their criteria would not compare."""
        reach = self.most.p + self.period * self.most.seasonal_p
        return reach if reach <= points // 5 else min(self.most.p, points // 3)


class _Candidate(NamedTuple):
    score: float
    terms: Terms
    parameters: Floats


def search(w: Floats, space: Space, criterion: str) -> Estimate:
    """The best model of `w` that a stepwise search reaches (Hyndman and Khandakar's scheme)."""
    skip = space.conditioned_on(len(w))
    points = len(w) - skip
    most_terms = max(points // 4, space.least.size)

    def attempt(terms: Terms, near: tuple[Floats, Ints]) -> _Candidate:
        tried.add(terms)
        size = terms.size
        parameters, squares, admissible = fit_from(w, edges_of(terms), size, *near, space.period, skip, _ROUGH, _STEPS)
        if not admissible or size > most_terms:
            return _Candidate(math.inf, terms, parameters)
        return _Candidate(deviance_of(squares, points) + penalty(criterion, terms, points), terms, parameters)

    tried: set[Terms] = set()
    best, centre = min((attempt(terms, _NO_NEIGHBOUR) for terms in _starts(space)), key=itemgetter(0)), None
    while best is not centre:
        centre, near = best, (best.parameters, edges_of(best.terms))
        candidates = (attempt(terms, near) for terms in _neighbours(space, centre.terms) if terms not in tried)
        best = next((candidate for candidate in candidates if candidate.score < best.score), best)
    return _polished(w, best, space.period, skip)


@lru_cache(maxsize=256)
def _starts(space: Space) -> tuple[Terms, ...]:
    return tuple(dict.fromkeys(space.nearest(counts, space.least.constant) for counts in _STARTS))


@lru_cache(maxsize=4096)
def _neighbours(space: Space, terms: Terms) -> tuple[Terms, ...]:
    near = [space.nearest(tuple(map(int.__add__, move, terms)), terms.constant) for move in _MOVES]
    if space.least.constant != space.most.constant:
        near.append(terms._replace(constant=not terms.constant))
    return tuple(dict.fromkeys(near))


def _polished(w: Floats, best: _Candidate, period: int, skip: int) -> Estimate:
    edges, points = edges_of(best.terms), len(w) - skip
    parameters, squares, errors, equations = least_squares(w, best.parameters, edges, period, skip, _FINE, _STEPS)
    if best.score < math.inf and not roots_beyond(parameters, edges, ROOT_LIMIT):
        parameters, squares, errors, equations = least_squares(w, best.parameters, edges, period, skip, _FINE, 0)
    sigma2 = squares / (points - best.terms.size)
    standard_errors = _standard_errors(equations[:, :-1], sigma2)
    return Estimate(
        best.terms, parameters, standard_errors, sigma2, deviance_of(squares, points), points, errors, errors
    )


def _standard_errors(information: Floats, sigma2: float) -> Floats:
    try:
        variances = sigma2 * np.linalg.inv(information).diagonal()
    except np.linalg.LinAlgError:
        return np.full(len(information), np.nan)
    return np.sqrt(np.where(variances >= 0, variances, np.nan))

"""What prices and promotions do to each article: a Poisson regression whose coefficients are pooled in tiers.

The level is left free in each stretch of some weeks, so that slow drift is not taken for an effect.
"""

from dataclasses import dataclass

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints

_LARGEST_LIFT = np.log(40)
_STEPS = 8
_SETTLED = 0.02  # of a coefficient; Newton's next step would be far smaller
_DAYS_ERR_TOGETHER = 2.0  # by how much that raises the variance of an estimate


@dataclass(frozen=True)
class Evidence:
    """What sales say of the coefficients, as a normal likelihood for each row."""

    precision: Floats  # rows by terms by terms
    shift: Floats  # the precision times the estimate

    def about_parent(self, deviation: Floats) -> "Evidence":
        """What the rows say of a tier that they each stray from by `deviation`."""
        blur = np.linalg.inv(np.eye(len(deviation)) + self.precision * deviation**2)
        return Evidence(blur @ self.precision, (blur @ self.shift[..., np.newaxis])[..., 0])

    def summed(self, parents: Ints) -> "Evidence":
        sums = [np.zeros((parents.max() + 1, *part.shape[1:])) for part in (self.precision, self.shift)]
        np.add.at(sums[0], parents, self.precision)
        np.add.at(sums[1], parents, self.shift)
        return Evidence(*sums)

    def posterior(self, mean: Floats, deviation: Floats) -> Floats:
        shift = self.shift + mean / deviation**2
        return np.linalg.solve(self.precision + np.diag(deviation**-2.0), shift[..., np.newaxis])[..., 0]


def fit_lifts(
    sales: Floats, exposure: Floats, columns: Floats, mean: Floats, deviation: Floats, steady: int
) -> tuple[Floats, Evidence]:
    """Each article's coefficients given its prior, and what its sales alone say of them."""
    terms, count, _ = columns.shape
    coefficients = np.array(np.broadcast_to(mean, (count, terms)), dtype=float, order="C")
    evidence = Evidence(np.zeros((count, terms, terms)), np.zeros((count, terms)))
    if terms:
        prior = np.array(np.broadcast_to(deviation**-2.0, (count, terms)), order="C")
        _newton(sales, exposure, columns, coefficients, prior, steady, evidence.precision, evidence.shift)
    return coefficients, evidence


def lift(columns: Floats, coefficients: Floats) -> Floats:
    """Articles by periods."""
    effect = np.einsum("kit,ik->it", columns, coefficients.astype(np.float32))
    return np.exp(np.clip(effect, -_LARGEST_LIFT, _LARGEST_LIFT, out=effect), out=effect)


@kernel
def _newton(
    sales: Floats,
    exposure: Floats,
    columns: Floats,
    coefficients: Floats,
    prior: Floats,
    steady: int,
    precision: Floats,
    shift: Floats,
) -> None:
    """`coefficients` come in as the prior's means, and `prior` is its precision."""
    count, known = sales.shape
    terms = len(columns)
    expected, centred = np.empty(steady), np.empty((terms, steady))
    for i in range(count):
        mean, beta, curvature, score = coefficients[i].copy(), coefficients[i], precision[i], np.empty(terms)
        for _ in range(_STEPS):
            curvature[:], score[:], squares, total = 0.0, 0.0, 0.0, 0.0
            for stop in range(known, 0, -steady):
                start = max(stop - steady, 0)
                y, size = sales[i, start:stop], stop - start
                sold = y.sum()
                if sold <= 0:
                    continue
                mu = expected[:size]
                mu[:] = 0.0
                for k in range(terms):
                    for t in range(size):
                        mu[t] += beta[k] * columns[k, i, start + t]
                for t in range(size):
                    mu[t] = exposure[i, start + t] * np.exp(min(max(mu[t], -20.0), 20.0))
                mu *= sold / mu.sum()
                for t in range(size):
                    squares += (y[t] - mu[t]) ** 2
                total += sold
                for k in range(terms):
                    centre = 0.0
                    for t in range(size):
                        centre += mu[t] * columns[k, i, start + t]
                    centre /= sold
                    slope = 0.0
                    for t in range(size):
                        centred[k, t] = columns[k, i, start + t] - centre
                        slope += y[t] * centred[k, t]
                    score[k] += slope
                    for j in range(k + 1):
                        product = 0.0
                        for t in range(size):
                            product += mu[t] * centred[k, t] * centred[j, t]
                        curvature[k, j] += product
                        curvature[j, k] = curvature[k, j]
            if total <= 0:
                break
            noise = _DAYS_ERR_TOGETHER * max(squares / total, 0.01 * total / known)
            curvature /= noise
            system, pull = curvature.copy(), np.empty(terms)
            for k in range(terms):
                shift[i, k] = score[k] / noise + (curvature[k] * beta).sum()
                system[k, k] += prior[i, k]
                pull[k] = score[k] / noise + prior[i, k] * (mean[k] - beta[k])
            step = np.linalg.solve(system, pull)
            longest = np.abs(step).max()
            beta += step / max(longest, 1.0)
            if longest < _SETTLED:
                break

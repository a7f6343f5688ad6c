"""A series' columns in the regression, and their products beside a wandering level."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints, Mask

_TINY = 1e-30  # taken as 0: subnormal numbers slow the products a hundredfold


@dataclass(frozen=True)
class Columns:
    """Dates by terms, over the past and the horizon. Most terms are holidays, which are 0 on all but a few days."""

    cycles: Floats
    events: csr_array
    own: Floats

    def split(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What belongs to each block, of values that follow the terms along their first axis."""
        first, second = self.cycles.shape[1], self.cycles.shape[1] + self.events.shape[1]
        return values[:first], values[first:second], values[second:]

    def times(self, coefficients: Floats) -> Floats:
        """Their sum over the terms; for a table of coefficients, that of each of its columns."""
        cycles, events, own = self.split(coefficients)
        return self.cycles @ cycles + self.events @ events + self.own @ own

    def variance(self, variances: Floats, start: int) -> Floats:
        """Of `times`, from the date `start` on, where the coefficients err independently."""
        cycles, events, own = self.split(variances)
        rows = np.repeat(np.arange(len(self.own)), np.diff(self.events.indptr))
        of_events = np.bincount(rows, self.events.data**2 * events[self.events.indices], len(self.own))
        return self.cycles[start:] ** 2 @ cycles + of_events[start:] + self.own[start:] ** 2 @ own

    def seen(self, usable: Mask, wanted: Mask) -> "Seen":
        """The wanted terms, less the events that fall in no usable period."""
        known, rows = len(usable), self.events.indptr[: len(usable) + 1]
        cycles, events, own = self.split(np.arange(len(wanted)))
        dense, dense_terms = np.hstack([self.cycles[:known], self.own[:known]]), np.append(cycles, own)
        kept = wanted[dense_terms]
        entries = self.events.indices[: rows[-1]]
        met = wanted[events] & (np.bincount(entries, np.repeat(usable, np.diff(rows)), len(events)) > 0)
        slots = np.where(met, np.cumsum(met) - 1, -1)[entries]
        terms = np.append(dense_terms[kept], events[met])
        return Seen(
            terms, dense if kept.all() else dense.compress(kept, axis=1), rows.astype(np.int64), slots, self.events.data
        )


@dataclass(frozen=True)
class Seen:
    """The columns that a fit can learn of, over the past: the dense ones, then the sparse ones row by row."""

    terms: Ints
    dense: Floats
    rows: Ints  # where each period's entries start
    slots: Ints  # the sparse column of each entry, or −1
    values: Floats

    def products(self, response: Floats, weights: Floats, stiffness: float) -> tuple[Floats, Floats]:
        """XᵀQX and XᵀQy of generalised least squares, where Q is the precision of noise about a random walk."""
        size, dense = len(self.terms), self.dense.shape[1]
        rest = _unabsorbed(self.dense, response, weights, stiffness)
        products, score, corner = np.zeros((size, size)), np.zeros(size), self.dense.T @ rest
        products[:dense, :dense], score[:dense] = corner[:, :-1], corner[:, -1]
        _sparse_products(self.rows, self.slots, self.values, rest, weights, stiffness, products, score)
        return products, score


@kernel
def _unabsorbed(columns: Floats, last: Floats, weights: Floats, stiffness: float) -> Floats:
    """Q times the columns and one more: their weighted distances from their own levels, by Kalman's smoother."""
    count, width = columns.shape
    result, level, pull = np.empty((count, width + 1)), np.zeros(width + 1), np.empty(count)
    precision = 0.0
    for t in range(count):
        total = precision + weights[t]
        gain, pull[t], given, row = weights[t] / max(total, _TINY), 1 / (1 + total / stiffness), columns[t], result[t]
        for j in range(width):
            moved = level[j] + gain * (given[j] - level[j])
            row[j] = level[j] = moved if abs(moved) > _TINY else 0.0
        row[width] = level[width] = level[width] + gain * (last[t] - level[width])
        precision = total * pull[t]
    for t in range(count - 1, -1, -1):
        share, weight, given, row = pull[t], weights[t], columns[t], result[t]
        for j in range(width):
            moved = row[j] + share * (level[j] - row[j])
            level[j] = moved if abs(moved) > _TINY else 0.0
            row[j] = weight * (given[j] - level[j])
        level[width] = row[width] + share * (level[width] - row[width])
        row[width] = weight * (last[t] - level[width])
    return result


@kernel
def _sparse_products(
    rows: Ints,
    slots: Ints,
    values: Floats,
    rest: Floats,
    weights: Floats,
    stiffness: float,
    products: Floats,
    score: Floats,
) -> None:
    """Fills in all that involves a sparse column, with work only on the days that have an entry.

    Below its diagonal, a row of Q is a multiple of the weights with which Kalman's filter predicts that day.
    """
    count, dense, size = len(weights), rest.shape[1] - 1, len(products)
    later = np.zeros(count)  # how well the days after each one tell its level
    for t in range(count - 1, 0, -1):
        later[t - 1] = (later[t] + weights[t]) / (1 + (later[t] + weights[t]) / stiffness)
    level, earlier, fade = np.zeros(size - dense), 0.0, 1.0
    for t in range(count):
        weight, total = weights[t], earlier + weights[t]
        if weight > 0 and rows[t] < rows[t + 1]:
            for j in range(len(level)):
                level[j] = level[j] * fade if level[j] * fade > _TINY else 0.0
            fade, share = 1.0, weight / (total + later[t])
            for entry in range(rows[t], rows[t + 1]):
                if slots[entry] >= 0:
                    value, row = values[entry], products[dense + slots[entry]]
                    sparse, given, pull = row[dense:], rest[t], value * share * earlier
                    for j in range(dense):
                        row[j] += value * given[j]
                    score[dense + slots[entry]] += value * given[dense]
                    for j in range(len(level)):
                        sparse[j] -= pull * level[j]
                    for other in range(rows[t], rows[t + 1]):
                        if slots[other] >= 0:
                            sparse[slots[other]] += value * values[other] * share * (earlier + later[t]) / 2
            for j in range(len(level)):
                level[j] *= earlier / total
            for entry in range(rows[t], rows[t + 1]):
                if slots[entry] >= 0:
                    level[slots[entry]] += values[entry] * weight / total
        elif weight > 0:
            fade *= earlier / total
        earlier = total / (1 + total / stiffness)
    for i in range(dense, size):
        for j in range(i + 1):
            products[i, j] = products[j, i] = products[i, j] + (products[j, i] if j >= dense else 0.0)

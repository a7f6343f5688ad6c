"""An article's own weekdays and named days, beyond its group's.

Sales and what was expected of them come divided by the article's dispersion. They then scatter as counts do, whatever
the unit, and can be summed over stores and articles.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.compiled import kernel
from ..analysis.local_means import runs
from ..arrays import Floats, Ints
from ..frequency import weekdays
from .demand import Demand

_WEEKDAY_VARIANCE = 0.04**2  # of an article's weekday factors, unless its sales show far more
_LONGEST_OCCASION = 14  # days; a longer stretch of the calendar is left to the season
# A named day is an article's own only beyond this many times the variance of counts, and this share of its usual sales.
# Smaller differences did not come again the next year.
_OCCASION_MARGINS = (9.0, 1.0)


@dataclass(frozen=True)
class Cycle:
    place: Ints  # of each period, past and ahead
    size: int
    named: bool  # its places are named days, in even and in odd years; the first two are all other days

    def factors(self, sold: Floats, expected: Floats) -> Floats:
        """Rows by places, shrunk as James and Stein do: hardly at all where they differ far beyond chance."""
        expected = matched(sold, expected)
        squares = (sold - expected) ** 2 / np.maximum(expected, 1e-30)
        if self.named:
            counts, share = _OCCASION_MARGINS
            prior = 1 / np.maximum((squares - counts - share**2 * expected) / np.maximum(expected, 1), 1e-12)
            by_year = ((sold + prior) / (expected + prior)).reshape(len(sold), -1, 2)
            return by_year.min(axis=2).repeat(2, axis=1)  # one year's peak was as often a stray promotion
        beyond_chance = (squares - 2 * (expected > 0)).sum(axis=1, keepdims=True)
        prior = 1 / np.maximum(beyond_chance / expected.sum(axis=1, keepdims=True).clip(1), _WEEKDAY_VARIANCE)
        return (sold + prior) / (expected + prior)


def cycles_of(demand: Demand, occasions: tuple[str, ...]) -> list[Cycle]:
    """Weeks and months have none."""
    if demand.frequency.unit != "day":
        return []
    numbers = {name: number for number, name in enumerate(occasions, 1)}
    named = np.array([numbers.get(label, 0) for label in demand.labels])
    place = 2 * named + demand.dates.astype("datetime64[Y]").astype(int) % 2
    return [Cycle(weekdays(demand.dates), 7, named=False), Cycle(place, 2 * len(occasions) + 2, named=True)]


def occasions_in(sample: Sequence[Demand]) -> tuple[str, ...]:
    """The named days and short stretches that have been seen."""
    seen = {name: one.labels for one in sample for name in set(one.labels[: one.known]) - {""}}
    return tuple(name for name in sorted(seen) if np.diff(runs(seen[name] == name)).max() <= _LONGEST_OCCASION)


@kernel
def dispersion_of(sales: Floats, exposure: Floats) -> Floats:
    """Roughly, variance over mean: from the steps between neighbouring periods, so that the level does not matter."""
    result = np.ones(len(sales))
    for i in range(len(sales)):
        steps = total = squares = 0.0
        for t in range(sales.shape[1]):
            total, squares = total + sales[i, t], squares + sales[i, t] ** 2
            if t and exposure[i, t] > 0 and exposure[i, t - 1] > 0:
                step = sales[i, t] * exposure[i, t - 1] - sales[i, t - 1] * exposure[i, t]
                steps += 2 * (step / (exposure[i, t] + exposure[i, t - 1])) ** 2
        if total > 0:
            size = squares / total  # of a typical sale; a few of them stand in for a short history
            result[i] = max((steps + size**2) / (total + 2 * size), 0.01 * size)
    return result


@kernel
def sum_by(values: Floats, bins: Ints, count: int) -> Floats:
    sums = np.zeros((len(values), count))
    for i in range(len(values)):
        for t in range(values.shape[1]):
            sums[i, bins[t]] += values[i, t]
    return sums


def matched(sold: Floats, expected: Floats) -> Floats:
    """`expected`, scaled so that each row adds up to what it sold."""
    return expected * (sold.sum(axis=1) / np.maximum(expected.sum(axis=1), 1e-30))[:, np.newaxis]

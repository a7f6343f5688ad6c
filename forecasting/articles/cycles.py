"""An article's own weekdays and season, beyond its group's.

Both work on sales and on what was expected of them, each divided by the article's dispersion. These then scatter as
counts do, whatever the unit, and can be summed over stores and articles.
"""

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats, Ints

_USUAL_WEEKDAY_VARIANCE = 0.04**2  # of an article's factors, unless its sales show far more
_SEASON_VARIANCE = 0.3  # of a week's sales around the year's mean; against it, few sales are shrunk away
_REPEATS = (0.25, 0.25)  # how much of last year's ups and downs comes again: the mean and deviation of the prior
_WEEK_VARIANCE = 0.5  # of what does not come again; it is large since neighbouring weeks err together
_SHARP_FROM = 30.0  # sales a week, in units of dispersion, from which a week stands without its neighbours
_OFF_SEASON = 0.25  # a factor below this, in weeks that never sold, is taken as none at all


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


def weekday_factors(sold: Floats, expected: Floats) -> Floats:
    """Rows by weekdays, shrunk as James and Stein do: hardly at all where the weekdays differ far beyond chance."""
    expected = matched(sold, expected)
    seen = np.maximum((expected > 0).sum(axis=1), 1)
    beyond_chance = ((sold - expected) ** 2 / np.maximum(expected, 1e-30)).sum(axis=1) - 2 * seen
    variance = np.maximum(beyond_chance / np.maximum(expected.sum(axis=1), 1e-30), _USUAL_WEEKDAY_VARIANCE)
    prior = 1 / variance[:, np.newaxis]
    return (sold + prior) / (expected + prior)


@kernel
def season_factors(sold: Floats, expected: Floats, year: float, length: int) -> Floats:
    """Rows by `length` weeks or months, past and ahead. Each comes from the same time of the other years alone.

    How much of it is believed depends on how well the row's years have agreed.
    """
    count, known = sold.shape
    factors, whole = np.ones((count, length)), round(year)
    seen, usual, others, never = np.zeros(known), np.zeros(known), np.zeros(length), np.zeros(length)
    for i in range(count):
        first = np.argmax(expected[i] > 0)
        if known - first < whole // 2 or expected[i, first] <= 0:
            continue
        seen[:], usual[:] = 0.0, 0.0
        sales, exposure = np.cumsum(sold[i]), np.cumsum(expected[i])
        for b in range(first, known):
            high = min(max(b + whole // 2, first + whole - 1), known - 1)
            low = high - whole
            mass = exposure[high] - (exposure[low] if low >= 0 else 0.0)
            level = (sales[high] - (sales[low] if low >= 0 else 0.0)) / mass if mass > 0 else 0.0
            near = 0.0 if whole <= 12 else 0.7 / (1 + level * expected[i, b] / _SHARP_FROM)
            for c in range(max(b - 1, first), min(b + 2, known)):
                share = 1.0 if c == b else near
                seen[b] += share * sold[i, c]
                usual[b] += share * expected[i, c] * level
        slope, spread = _REPEATS[0] / _REPEATS[1] ** 2, 1 / _REPEATS[1] ** 2
        for b in range(length):
            was = due = 0.0
            for years in range(-int(length / year) - 1, int(length / year) + 2):
                c = b + round(years * year)
                if years and 0 <= c < known:
                    was, due = was + seen[c], due + usual[c]
            others[b], never[b] = (was - due) / (due + 1 / _SEASON_VARIANCE), was == 0 and due > 0
            if b < known and usual[b] > 0:
                weight = 52 / whole / (_WEEK_VARIANCE + 1 / usual[b])
                slope += weight * others[b] * (seen[b] / usual[b] - 1)
                spread += weight * others[b] ** 2
        repeats = min(max(slope / spread, 0.0), 1.0)
        for b in range(length):
            factor = 1 + repeats * others[b]
            factors[i, b] = 0.0 if never[b] and factor < _OFF_SEASON else factor
    return factors

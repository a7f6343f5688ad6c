"""An article's own season, beyond its group's: how each week sold in the other years."""

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Floats

# How much of last year's ups and downs is expected again, until the years have been compared: for the chain, a group,
# an article and its store. Of gaps in supply nothing is expected again.
_REPEATS = (0.25, 0.25, 0.15, 0.05)
_REPEATS_VARY = 0.3  # the deviation of that guess
_SEASON_VARIANCE = 0.5  # of a week's sales around the year's mean; against it, few sales are shrunk away
_PASSING = 0.5  # the share of the weeks' variance that is taken not to come again
_PASSING_VARIANCE = (0.002, 0.25)  # its limits
_YEAR_FADES = 0.7  # a year's say against the nearer one's
_MOST_BELIEVED = 1.1  # a little over 1, since the guesses are shrunk
_OFF_SEASON = 0.25  # a factor below this, in weeks that never sold, is taken as none at all


def with_own_season(season: Floats, by_week: Floats, year: float, tier: int) -> Floats:
    """`by_week` is rows by three sums by past weeks: sales, and what was expected without the gaps and with them.

    The first gives how much sells at each time of the year, and the second whether it is on sale then.
    """
    sold, *both = (np.ascontiguousarray(sums) for sums in by_week.swapaxes(0, 1))
    for expected, repeats in zip(both, (_REPEATS[tier], 0.0), strict=True):
        season = season * _factors(sold, expected * season[:, : sold.shape[1]], year, season.shape[1], repeats)
    return season


@kernel
def _factors(sold: Floats, expected: Floats, year: float, length: int, usually: float) -> Floats:
    """Rows by `length` weeks or months, past and ahead. Each comes from the same time of the other years alone.

    Those years give two guesses, from that week alone and with its neighbours. How much of each is believed comes from
    a ridge regression of every past week on its own two guesses.
    """
    count, known = sold.shape
    factors, whole = np.ones((count, length)), round(year)
    seen, usual, guesses, never = np.zeros((2, known)), np.zeros((2, known)), np.zeros((2, length)), np.zeros(length)
    for i in range(count):
        first = int(np.argmax(expected[i] > 0))
        if known - first < whole // 2 or expected[i, first] <= 0:
            continue
        noise = _against_the_year(sold[i], expected[i], first, whole, seen, usual)
        # A few weeks seen twice agree by chance too often, so they count for less than their number.
        worth = 52 / whole * min((known - first) / whole - 1, 1.0) ** 2
        passing = _passing_variance(seen[1], usual[1], noise)
        broad = sharp = 1 / _REPEATS_VARY**2
        for_broad, for_sharp, both = usually * broad, 0.0, 0.0
        for b in range(length):
            for kind in range(2):
                was = due = 0.0
                for years in range(-int(b / year) - 1, int((known - b) / year) + 2):
                    c = b + round(years * year)
                    if years and 0 <= c < known:
                        say = _YEAR_FADES ** (abs(years) - 1)
                        was, due = was + say * seen[kind, c], due + say * usual[kind, c]
                guesses[kind, b] = (was - due) / (due + noise / _SEASON_VARIANCE)
            never[b] = was == 0 and due > 0
            if b < known and usual[1, b] > 0:
                weight, outcome = worth / (passing + noise / usual[1, b]), seen[1, b] / usual[1, b] - 1
                x, z = guesses[0, b], guesses[1, b]
                broad, sharp, both = broad + weight * x * x, sharp + weight * z * z, both + weight * x * z
                for_broad, for_sharp = for_broad + weight * x * outcome, for_sharp + weight * z * outcome
        of_sharp = min(max((broad * for_sharp - both * for_broad) / (broad * sharp - both**2), 0.0), _MOST_BELIEVED)
        of_broad = min(max((for_broad - both * of_sharp) / broad, 0.0), _MOST_BELIEVED - of_sharp)
        for b in range(length):
            factor = max(1 + of_broad * guesses[0, b] + of_sharp * guesses[1, b], 0.0)
            factors[i, b] = 0.0 if never[b] and factor < _OFF_SEASON else factor
    return factors


@kernel
def _passing_variance(sold: Floats, usual: Floats, noise: float) -> float:
    """A chain's weeks scatter far less than an article's, so the same agreement between its years proves more."""
    (least, most), squares, weights = _PASSING_VARIANCE, 0.0, 1e-30
    for b in range(len(sold)):
        if usual[b] > 0:
            weight = (most + noise / usual[b]) ** -2
            squares, weights = squares + weight * (sold[b] / usual[b] - 1) ** 2, weights + weight
    return min(least + _PASSING * squares / weights, most)


@kernel
def _against_the_year(sold: Floats, expected: Floats, first: int, year: int, seen: Floats, usual: Floats) -> float:
    """Fills in each week's sales and what the year around it would have it sell: with its neighbours, then alone.

    Gives the dispersion of a week's sales, from the mean step between weeks, which a few peaks do not blow up.
    """
    known, sales, exposure = len(sold), np.cumsum(sold), np.cumsum(expected)
    seen[:], usual[:] = 0.0, 0.0
    steps = pairs = 1.0
    for b in range(first, known):
        high = min(max(b + year // 2, first + year - 1), known - 1)
        low = high - year
        mass = exposure[high] - (exposure[low] if low >= 0 else 0.0)
        level = (sales[high] - (sales[low] if low >= 0 else 0.0)) / mass if mass > 0 else 0.0
        seen[1, b], usual[1, b] = sold[b], expected[b] * level
        reach = year // 26
        for c in range(max(b - reach, first), min(b + reach + 1, known)):
            share = 1 - abs(c - b) / (reach + 1)
            seen[0, b], usual[0, b] = seen[0, b] + share * sold[c], usual[0, b] + share * expected[c] * level
        if b and expected[b] > 0 and expected[b - 1] > 0 and sold[b] + sold[b - 1] > 0:
            step = abs(sold[b] * expected[b - 1] - sold[b - 1] * expected[b])
            steps, pairs = steps + step / np.sqrt((sold[b] + sold[b - 1]) * expected[b] * expected[b - 1]), pairs + 1
    return np.pi / 2 * (steps / pairs) ** 2

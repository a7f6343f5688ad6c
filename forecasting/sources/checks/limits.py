"""How much one chain may hold, and the lone dates that lie far from the rest."""

import numpy as np

from ...arrays import Dates, Ints
from ...errors import InputError
from ...frequency import Unit

MAX_SERIES = 5_000_000
MAX_QUANTITY = 1e18
MAX_YEARS = {"day": 50, "week": 100, "month": 300}

_MAX_STRAYS = 3  # dates at either end
_ENOUGH_DATES = 10  # to know what gap is usual


def refuse_long_span(dates: Dates, unit: Unit) -> None:
    if (dates[-1] - dates[0]).astype(np.int64) > MAX_YEARS[unit] * 366:
        raise InputError(
            f"The dates run from {dates[0]} to {dates[-1]}, and the limit is {MAX_YEARS[unit]} years. "
            "Correct or remove the rows with a mistyped date."
        )


def refuse_many_series(count: int) -> None:
    if count > MAX_SERIES:
        raise InputError(
            f"The sales hold {count:,} pairs of store and product group, and the limit is {MAX_SERIES:,}. "
            "Check that the store and group columns are not receipt or article numbers."
        )


def strays_at_start(dates: Dates, rows: Ints) -> int:
    """How many of the sorted dates, each with so many rows, come long before the rest."""
    return _strays(np.diff(dates).astype(np.int64), rows, far=365)


def strays_at_end(dates: Dates, rows: Ints) -> int:
    return _strays(np.diff(dates).astype(np.int64)[::-1], rows[::-1], far=30)


def _strays(gaps: Ints, rows: Ints, far: int) -> int:
    """Counted from the outer end: dates cut off by a gap that is unlike any other."""
    for count in range(_MAX_STRAYS, 0, -1):
        if len(rows) - count < _ENOUGH_DATES:
            continue
        gap, usual_rows = gaps[count - 1], np.median(rows[count : count + 60])
        usual_gap = np.quantile(gaps[count:], 0.9)
        thin = rows[:count].max() <= usual_rows / 4
        # A chain that reopens brings its usual number of rows. Only a very small one cannot be told from a typo.
        lone = thin or (count == 1 and rows[0] == 1) or gap > 3650
        if (lone and gap > max(far, 10 * usual_gap)) or (thin and gap > far / 10 + 3 * usual_gap):
            return count
    return 0

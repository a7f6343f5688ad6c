"""One row a key, with sums that do not depend on the order of the rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from .typed import codes_of

_PLACES = 1e10  # sums are exact to ten decimal places, so a sale and its return add up to zero
_DENSE = 8  # possible keys to a row, up to which marking them in a table is quicker than sorting


def numbered(rows: pd.DataFrame, keys: Sequence[str]) -> tuple[Ints, Ints]:
    """Each row's key as a number from 0, in the keys' order; and one row of each key."""
    key, count = np.zeros(len(rows), np.int64), min(len(rows), 1)
    for name in keys if count else ():
        codes = codes_of(rows[name])
        lowest = int(codes.min())
        if (width := int(codes.max()) - lowest + 1) == 1:
            continue
        key = key * width + codes - lowest
        if count * width <= _DENSE * len(key):
            used = np.zeros(count * width, bool)
            used[key] = True
            key = (np.cumsum(used) - 1)[key]
        else:
            key = np.unique(key, return_inverse=True)[1]
        count = int(key.max()) + 1
    example = np.empty(count, np.int64)
    example[key] = np.arange(len(key))
    return key, example


def combined(
    rows: pd.DataFrame, keys: Sequence[str], sums: Sequence[str] = (), means: Sequence[str] = ()
) -> pd.DataFrame:
    """In the keys' order. NaN is passed over, and stays where a key has nothing else."""
    key, example = numbered(rows, keys)
    columns = {name: rows[name].array[example] for name in keys}
    for name in (*sums, *means):
        values = rows[name].to_numpy(dtype=float)
        columns[name] = values[example] if len(example) == len(key) else _combine(key, values, name in means)
    return pd.DataFrame(columns, copy=False)


def _combine(key: Ints, values: Floats, mean: bool) -> Floats:
    given = ~np.isnan(values)
    count, values = np.bincount(key, given), np.where(given, values, 0)
    total, whole = np.bincount(key, values), np.trunc(values)
    if (whole != values).any():
        units, rest = np.bincount(key, whole), np.bincount(key, np.rint((values - whole) * _PLACES))
        exact = (count > 1) & (rest != 0)
        total = np.where(count > 1, units, total)
        total[exact] = (units[exact] * _PLACES + rest[exact]) / _PLACES
    return np.where(count > 0, total / np.maximum(count, 1) if mean else total, np.nan)

"""A store or group that is really the sum of the others, whatever its name."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ..chain import Note
from ..rows.typed import codes_of

_FEWEST_VALUES = 3  # fewer could agree by chance, as in made-up sales that never change
_NEARLY_HALF = 0.01  # how far from half of all sales a name may be, and still be looked at by date
_ROUNDING = 0.001  # of a date's sum
_MOST_DATES = 0.9  # that must agree: a sum may miss a late correction


def sum_notes(rows: Iterable[pd.DataFrame], days: pd.DataFrame, by_group: Mapping[str, float]) -> tuple[Note, ...]:
    """Only a name with half of all sales can be one, so most sources are not looked at by date."""
    sums = np.bincount(codes_of(days["store"]), days["net"].to_numpy())
    by_store = {name: sold for name, sold in zip(days["store"].array.categories, sums, strict=False) if sold}
    return tuple(
        Note(
            "sum_of_others",
            f"The {key.replace('_', ' ')} {name!r} sells as much as all the others together, date by date. If it is "
            "their sum, every total counts the sales twice: leave its rows out, as source.filters does.",
        )
        for key, totals in (("store", by_store), ("product_group", by_group))
        for name in _halves(totals)
        if _is_sum(pd.concat(part[part[key] == name][["date", "quantity"]] for part in rows), days)
    )


def _halves(totals: Mapping[str, float]) -> list[str]:
    whole = sum(totals.values())
    return [name for name, own in totals.items() if len(totals) > 2 and abs(2 * own - whole) < _NEARLY_HALF * whole]


def _is_sum(rows: pd.DataFrame, days: pd.DataFrame) -> bool:
    whole = days.groupby("date")["net"].sum()
    own = rows.groupby("date")["quantity"].sum().reindex(whole.index, fill_value=0)
    return ((whole - 2 * own).abs() <= _ROUNDING * own.abs()).mean() >= _MOST_DATES and own.nunique() >= _FEWEST_VALUES

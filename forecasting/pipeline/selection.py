"""The series that a run is asked for."""

from collections.abc import Sequence
from datetime import date
from difflib import get_close_matches

import pandas as pd

from ..errors import InputError


def select(catalogue: pd.DataFrame, stores: Sequence[str], groups: Sequence[str], as_of: date) -> pd.DataFrame:
    if catalogue.empty:
        raise InputError(f"There are no sales up to {as_of}. Choose a later date.")
    selected = catalogue
    for column, noun, names in (("store", "store", stores), ("product_group", "group", groups)):
        known = sorted(set(catalogue[column]))
        for name in names:
            if name not in known:
                nearest = ", ".join(map(repr, get_close_matches(name, known, cutoff=0.4) or known[:5]))
                raise InputError(f"The sales up to {as_of} have no {noun} {name!r}. The nearest are {nearest}.")
        if names:
            selected = selected[selected[column].isin(names)]
    if selected.empty:
        raise InputError("None of those stores sells any of those groups. Leave out --store or --group.")
    return selected

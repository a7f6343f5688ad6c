"""The series that a run is asked for."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from ..errors import InputError
from ..names import check_names


def select(catalogue: pd.DataFrame, stores: Sequence[str], groups: Sequence[str], as_of: date) -> pd.DataFrame:
    if catalogue.empty:
        raise InputError(f"There are no sales up to {as_of}. Choose a later date.")
    selected = catalogue
    for column, noun, names in (("store", "store", stores), ("product_group", "group", groups)):
        check_names(noun, names, set(catalogue[column]))
        if names:
            selected = selected[selected[column].isin(names)]
    if selected.empty:
        raise InputError("None of those stores sells any of those groups. Leave out --store or --group.")
    return selected

"""The user's frames of drivers, laid on a store's groups and dates."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ..arrays import Dates, Floats
from ..frequency import Frequency

_KEYS = ("date", "store", "product_group")


def driver_values(
    frames: Iterable[pd.DataFrame], store: str, groups: Sequence[str], frequency: Frequency, dates: Dates
) -> dict[str, Floats]:
    """Each driver as groups by dates, NaN where it is not given. The most specific row wins."""
    first, last = frequency.spans(dates)
    positions = {group: position for position, group in enumerate(groups)}
    values: dict[str, Floats] = {}
    for frame in frames:
        days = frame["date"].to_numpy().astype("datetime64[D]")
        period = np.searchsorted(first, days, side="right") - 1
        codes, named = pd.factorize(frame["product_group"])
        row = np.array([*(positions.get(group, -1) for group in named), -1])[codes]
        in_stores, stores = pd.factorize(frame["store"])
        all_stores, all_groups = in_stores < 0, codes < 0
        here = (period >= 0) & (days <= last[-1]) & (all_groups | (row >= 0))
        this_store = np.array([*(name == store for name in stores), False])[in_stores]
        for name in set(frame.columns).difference(_KEYS):
            given = frame[name].to_numpy(dtype=float, na_value=np.nan)
            table = values.setdefault(name, np.full((len(groups), len(dates)), np.nan))
            for in_groups in (all_groups, ~all_groups):
                for in_store in (all_stores, this_store):
                    rows = here & in_store & in_groups & np.isfinite(given)
                    if not rows.any():
                        continue
                    shape = (1, len(dates)) if in_groups is all_groups else table.shape
                    means = _cell_means(np.maximum(row[rows], 0), period[rows], given[rows], shape)
                    np.copyto(table, means, where=~np.isnan(means))
    return dict(sorted(values.items()))


def last_listed(frames: Iterable[pd.DataFrame]) -> dict[str, np.datetime64]:
    """The last day for which each driver has a value."""
    last: dict[str, np.datetime64] = {}
    for frame in frames:
        days = frame["date"].to_numpy().astype("datetime64[D]")
        for name in set(frame.columns).difference(_KEYS):
            if len(given := days[frame[name].notna().to_numpy()]):
                last[name] = max(given.max(), last.get(name, given[0]))
    return last


def _cell_means(rows: np.ndarray, columns: np.ndarray, values: Floats, shape: tuple[int, ...]) -> Floats:
    cells = rows * shape[1] + columns
    count = np.bincount(cells, minlength=shape[0] * shape[1])
    order = np.argsort(values) if count.max() > 2 else slice(None)  # so that no sum depends on the order of rows
    total = np.bincount(cells[order], values[order], minlength=len(count))
    return np.where(count > 0, total / np.maximum(count, 1), np.nan).reshape(shape)

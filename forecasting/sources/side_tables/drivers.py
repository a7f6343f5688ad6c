"""Drivers: a row a key and day, those of single articles apart from the rest."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ...errors import InputError
from ...settings.inputs import DRIVERS, KEYS
from ..chain import Note
from ..checks.plans import Span, unlearnt_drivers
from ..checks.remarks import some
from ..daily import SERIES
from ..rows.by_store import ByStore
from ..rows.sums import combined
from ..rows.typed import Fetched, days_of
from .context import Context, title

_FURTHEST_PLAN = 3653  # days; 'until further notice' is often written as a far date


@dataclass(frozen=True)
class Drivers:
    of_groups: list[ByStore]  # one a source
    of_articles: list[ByStore]


def read_drivers(context: Context) -> Drivers:
    drivers = Drivers([], [])
    for fetched in context.fetch(DRIVERS if context.by_article else DRIVERS.without("article")):
        _read(fetched, context, drivers)
    return drivers


def _read(fetched: Fetched, context: Context, drivers: Drivers) -> None:
    names, (first, last) = list(fetched.values), np.array(context.sold, "datetime64[D]")
    of_articles = "article" in fetched.columns
    tables = {keys: ByStore(context.folder) for keys in ((SERIES, KEYS) if of_articles else (SERIES,))}
    past, dates = np.zeros(len(names), bool), []
    for rows in context.rows(fetched, DRIVERS.without(*names)):  # `end` and `article` may be the names of drivers
        rows = rows[rows["date"].notna()]
        if "end" in fetched.columns:
            rows = _day_by_day(rows, fetched.where, context.sold)
        for keys, table in tables.items():
            chosen = rows[rows["article"].notna() == ("article" in keys)] if of_articles else rows
            table.add(combined(chosen, [*keys, "date"], means=names)[["date", *keys, *names]])
        if len(days := days_of(rows["date"])):
            past |= rows[names].notna().to_numpy()[(days >= first) & (days <= last)].any(axis=0)
            dates += [days.min(), days.max()]
    drivers.of_groups.append(tables[SERIES])
    drivers.of_articles.extend([tables[KEYS]] if of_articles else [])
    if dates:
        context.notes.extend(unlearnt_drivers(compress(names, ~past), context.sold))
    elif fetched.where != DRIVERS.name:
        message = f"{title(fetched, DRIVERS, 'The')} have no dated rows, so the forecasts go without them."
        context.notes.append(Note("empty_drivers", message))
    by = " and ".join(key.replace("_", " ") for key in KEYS if key in fetched.columns)
    span = f", from {min(dates)} to {max(dates)}" if dates else ""
    context.lines.append(
        f"Drivers: {some(names, shown=20)} from {fetched.where}, {f'by {by}' if by else 'chain-wide'}{span}."
    )


def _day_by_day(rows: pd.DataFrame, where: str, sold: Span) -> pd.DataFrame:
    """An offer that is listed from its first to its last day holds on all of them."""
    start, end = days_of(rows["date"]), days_of(rows["end"])
    if (wrong := end < start).any():
        raise InputError(
            f"{where} has a row from {start[wrong][0]} to {end[wrong][0]}, which ends before it starts. Correct it."
        )
    end = np.minimum(np.where(np.isnat(end), start, end), np.datetime64(sold[1]) + _FURTHEST_PLAN)
    days = np.maximum((end - start).astype(np.int64), 0) + 1
    row = np.repeat(np.arange(len(rows)), days)
    return rows.take(row).assign(date=start[row] + np.arange(len(row)) - (np.cumsum(days) - days)[row])

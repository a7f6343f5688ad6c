"""Drivers: a row a key and day, those of single articles apart from the rest."""

from collections import Counter
from dataclasses import dataclass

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
from ..rows.typed import Fetched, codes_of, days_of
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
    names, (first, last) = list(fetched.values), context.sold
    tables = {keys: ByStore(context.folder) for keys in (SERIES, KEYS)}
    given: dict[tuple[str, ...], set[str]] = {keys: set() for keys in tables}
    past: Counter[str] = Counter()
    dates = []
    declared = DRIVERS.without(*names)  # in a frame, `end` and `article` may be numbers, and then are drivers
    for rows in context.rows(fetched, declared):
        rows = rows[rows["date"].notna()]
        if "end" in fetched.columns:
            rows = _day_by_day(rows, fetched.where, context.sold)
        own = codes_of(rows["article"]) >= 0 if "article" in fetched.columns else np.zeros(len(rows), bool)
        for keys, chosen in ((SERIES, ~own), (KEYS, own)):
            if chosen.any():
                means = combined(rows if chosen.all() else rows[chosen], [*keys, "date"], means=names)
                tables[keys].add(means[["date", *keys, *names]])
                days, known = days_of(means["date"]), means[names].notna().to_numpy()
                given[keys].update(np.array(names)[known.any(axis=0)].tolist())
                past.update(dict(zip(names, known[(days >= first) & (days <= last)].sum(axis=0), strict=True)))
                dates += [days.min(), days.max()]
    # A driver that only articles have is none of the groups', and the other way round.
    for keys, kept, others in ((SERIES, drivers.of_groups, KEYS), (KEYS, drivers.of_articles, SERIES)):
        if given[keys]:
            foreign = list(given[others] - given[keys])
            kept.append(
                ByStore(context.folder, (r.drop(columns=foreign) for r in tables[keys])) if foreign else tables[keys]
            )
    if dates:
        context.notes.extend(unlearnt_drivers((name for name in names if not past[name]), context.sold))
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

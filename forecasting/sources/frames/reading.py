"""A chain from the DataFrames that the library is called with."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Dates
from ...errors import InputError
from ...frequency import weekdays
from ...settings import Settings
from ...settings.source import SourceSettings
from ..chain import Chain, Note
from ..checks import remarks
from ..checks.gaps import gap_notes
from ..checks.limits import refuse_long_span, refuse_many_series, strays_at_end, strays_at_start
from ..checks.plans import Span, days_covered, split_closures, unlearnt_drivers, unlearnt_events
from ..columns.headers import rank
from ..periods.cadence import Grid, choose_grid
from ..periods.whole import whole_periods
from .columns import as_days, as_names, as_numbers

_SERIES = ["store", "product_group"]
_KEYS = [*_SERIES, "date"]


@dataclass(frozen=True)
class FrameTables:
    sales_rows: pd.DataFrame
    driver_rows: tuple[pd.DataFrame, ...]

    def series(self, until: date) -> pd.DataFrame:
        rows = self.sales_rows[self.sales_rows["date"] <= pd.Timestamp(until)]
        by_series = rows.assign(sold=rows["quantity"] > 0).groupby(_SERIES, as_index=False)
        return by_series.agg(first_date=("date", "min"), last_date=("date", "max"), days_sold=("sold", "sum"))

    def sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        rows = self._rows_of(0, stores)
        return rows[rows["date"].to_numpy() <= np.datetime64(until)].reset_index(drop=True)

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        return [self._rows_of(1 + n, [*stores, None]).reset_index(drop=True) for n in range(len(self.driver_rows))]

    def _rows_of(self, frame: int, stores: Sequence[str | None]) -> pd.DataFrame:
        rows, positions = self._by_store[frame]
        found = [positions[store] for store in dict.fromkeys(stores) if store in positions]
        return rows.take(np.sort(np.concatenate(found)) if found else [])

    @cached_property
    def _by_store(self) -> list[tuple[pd.DataFrame, dict[str | None, np.ndarray]]]:
        """Where each store's rows lie; searching the whole frame for each store would take quadratic time."""
        return [
            (rows, {**rows.groupby("store").indices, None: np.flatnonzero(rows["store"].isna())})
            for rows in (self.sales_rows, *self.driver_rows)
        ]


def chain_from_frames(sales: pd.DataFrame, drivers: pd.DataFrame | None, settings: Settings) -> Chain:
    """The chain as of the frame's last date. Rows of one series and date are summed; the frames stay as they are."""
    _refuse_outside_sources(settings)
    rows, notes = _read_sales(sales, settings.source)
    rows, strays = _without_early_strays(rows)
    grid = _grid(rows, settings.source)
    rows, as_of, unfinished = _on_grid(rows, grid)
    rows = _combined(rows, "sum")
    refuse_many_series(rows.groupby(_SERIES).ngroups)
    plans = () if drivers is None else _read_drivers(drivers, settings.source)
    events, closed = split_closures(settings.calendar.events)
    closed = settings.calendar.closed + closed
    sold = days_covered(rows["date"].min().date(), as_of, grid.frequency)
    notes += remarks.only_returns(rows["quantity"].sum())
    notes += strays + grid.notes + unfinished + _drivers_off_target(plans, rows)
    notes += gap_notes(np.unique(_days(rows)), grid.frequency, closed)
    notes += unlearnt_events(events, sold) + unlearnt_drivers(_without_past(plans, sold), sold)
    return Chain(FrameTables(rows, plans), as_of, grid.frequency, events, closed, notes)


def _refuse_outside_sources(settings: Settings) -> None:
    source = settings.source
    outside = {
        "drivers": settings.drivers,
        "calendar.events_file": settings.calendar.events_file,
        "calendar.events_table": settings.calendar.events_table,
        "source.articles": source.articles,
        "source.filters": source.filters,
        "source.columns": source.columns.model_dump(exclude_none=True),
        "source.store_timezones": source.store_timezones,
        "source.timestamps_in": source.timestamps_in,
    }
    if given := [name for name, value in outside.items() if value]:
        raise InputError(
            f"Only the shelfcast command applies {' and '.join(given)}. Prepare the frames that you pass, "
            "and list events under calendar.events."
        )


def _require_columns(frame: object, name: str, columns: Sequence[str]) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}.")
    if missing := [column for column in columns if column not in frame.columns]:
        in_index = " Call reset_index() on it." if set(missing) & set(frame.index.names) else ""
        raise InputError(
            f"{name} has no column {', '.join(map(repr, missing))}. It needs {', '.join(columns)}, "
            f"and has {remarks.some(list(frame.columns), shown=20) or 'none'}.{in_index}"
        )
    if frame.columns.has_duplicates:
        raise InputError(f"{name} has two columns named {frame.columns[frame.columns.duplicated()][0]!r}. Keep one.")


def _read_sales(sales: pd.DataFrame, source: SourceSettings) -> tuple[pd.DataFrame, tuple[Note, ...]]:
    _require_columns(sales, "sales", ["date", *_SERIES, "quantity"])
    rows = _read_keys(sales, "sales", source).assign(quantity=as_numbers(sales["quantity"], "sales"))
    rows = rows[rows["quantity"].notna()]
    if rows.empty:
        raise InputError("sales has no row with a quantity, so there is nothing to forecast from.")
    no_store, no_group = rows[_SERIES].isna().sum()
    notes = remarks.gaps_in_rows(len(sales) - len(rows), no_store, no_group, source.ungrouped)
    return rows.fillna({"store": remarks.NO_STORE, "product_group": source.ungrouped}), notes


def _read_keys(frame: pd.DataFrame, name: str, source: SourceSettings) -> pd.DataFrame:
    absent = pd.Series(None, index=range(len(frame)), dtype="str")
    names = {key: as_names(frame[key]) if key in frame else absent for key in _SERIES}
    return pd.DataFrame({"date": as_days(frame["date"], name, source.timezone), **names})


def _read_drivers(drivers: pd.DataFrame, source: SourceSettings) -> tuple[pd.DataFrame, ...]:
    _require_columns(drivers, "drivers", ["date"])
    _refuse_misnamed_keys(drivers)
    values = {str(name): as_numbers(drivers[name], "drivers") for name in drivers.columns if name not in _KEYS}
    if not values:
        raise InputError("drivers has no column beside its keys. Add a numeric one, such as promo or price.")
    rows = pd.concat([_read_keys(drivers, "drivers", source), pd.DataFrame(values)], axis=1)
    return (_combined(rows, "mean"),) if len(rows) else ()


def _refuse_misnamed_keys(drivers: pd.DataFrame) -> None:
    """Store numbers under `store_id` would become a driver, and each store would get the mean of all their offers."""
    for key in _SERIES:
        if key not in drivers and (alike := [name for name in drivers if rank(str(name), key) is not None]):
            raise InputError(
                f"Column {alike[0]!r} of drivers looks like the {key.replace('_', ' ')}. Rename it to {key!r}, "
                "or, if it is a driver, to a name that says so."
            )


def _without_past(plans: Sequence[pd.DataFrame], sold: Span) -> list[str]:
    counts = (plan[plan["date"].between(*map(pd.Timestamp, sold))].drop(columns=_KEYS).count() for plan in plans)
    return [str(name) for count in counts for name in count.index[count == 0]]


def _drivers_off_target(plans: Sequence[pd.DataFrame], sales: pd.DataFrame) -> tuple[Note, ...]:
    return tuple(
        note
        for plan in plans
        for key in _SERIES
        for note in remarks.unknown_names(
            "The drivers", key, set(plan[key].dropna().unique()) - set(sales[key].unique())
        )
    )


def _combined(rows: pd.DataFrame, how: str) -> pd.DataFrame:
    """One row a key. Sorting by value first keeps the order of the rows out of the last bit of a sum."""
    values = [column for column in rows.columns if column not in _KEYS]
    if rows.duplicated(_KEYS).any():
        rows = rows.sort_values(values).groupby(_KEYS, as_index=False, dropna=False).agg(how)
    return rows[["date", *_SERIES, *values]].reset_index(drop=True)


def _days(rows: pd.DataFrame) -> Dates:
    return rows["date"].to_numpy().astype("datetime64[D]")


def _without_early_strays(rows: pd.DataFrame) -> tuple[pd.DataFrame, tuple[Note, ...]]:
    dates, counts = np.unique(_days(rows), return_counts=True)
    early = strays_at_start(dates, counts)
    notes = remarks.stray_dates(list(dates[:early]), "long before the others")
    if strays_at_end(dates, counts):
        message = f"The last date, {dates[-1]}, lies long after the others, and the forecasts start from it."
        notes += (Note("stray_date", f"{message} If it is mistyped, correct it."),)
    return rows[_days(rows) >= dates[early]], notes


def _grid(rows: pd.DataFrame, source: SourceSettings) -> Grid:
    dates = np.unique(_days(rows))
    refuse_long_span(dates, "month")
    busiest = rows.groupby("store")["date"].nunique().idxmax()
    grid = choose_grid(dates, np.unique(_days(rows[rows["store"] == busiest])), source)
    refuse_long_span(dates, grid.frequency.unit)
    return grid


def _on_grid(rows: pd.DataFrame, grid: Grid) -> tuple[pd.DataFrame, date, tuple[Note, ...]]:
    periods = grid.period_of(_days(rows))
    if not grid.sums_days:
        return rows.assign(date=periods), periods.max().item(), ()
    days = rows[["store", "date"]].assign(bit=1 << weekdays(_days(rows))).drop_duplicates()
    stores = days.groupby("store", as_index=False).agg(
        first=("date", "min"), last=("date", "max"), days=("date", "size"), weekdays=("bit", lambda b: b.unique().sum())
    )
    whole, as_of, notes = whole_periods(stores, grid, _days(rows).max().item())
    rows = rows.assign(date=periods).merge(whole, on="store")
    return rows[rows["date"].between(rows["first"], rows["last"])].drop(columns=["first", "last"]), as_of, notes

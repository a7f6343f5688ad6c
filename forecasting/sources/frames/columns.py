"""A DataFrame's columns as dates, names and numbers, or an error that shows the value at fault."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, NoReturn
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ...arrays import Dates, Floats, Mask
from ...errors import InputError
from ..rows.typed import names_from


def as_days(column: pd.Series, frame: str, zone: str | None, required: bool) -> Dates:
    """A timestamp with a zone counts for its day in `zone`, or else for the day that it shows."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = (column.dt.tz_convert(zone) if zone else column).dt.tz_localize(None)
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "M":
        days = column.to_numpy().astype("datetime64[D]")
    else:
        codes, values = pd.factorize(column)
        days = np.array([*(_day(value, zone) for value in values), None], dtype="datetime64[D]")[codes]
    unreadable = np.isnat(days)
    if unreadable.any() and not required:
        unreadable &= as_names(column).codes >= 0
    if unreadable.any():
        _refuse(column, unreadable, frame, "a date", "Use datetimes, or text such as 2025-01-31")
    return days


def _day(value: Any, zone: str | None) -> date | None:
    if not isinstance(value, date):
        text = _name(value).strip()
        try:
            value = datetime.fromisoformat(f"{text}-01" if len(text) == len("2025-01") else text)
        except ValueError:
            return None
    if isinstance(value, datetime):
        return (value.astimezone(ZoneInfo(zone)) if zone and value.tzinfo else value).date()
    return value


def as_names(column: pd.Series) -> pd.Categorical:
    """Text, missing where the value is missing or blank."""
    codes, values = pd.factorize(column)
    return names_from(codes, [_name(value) for value in values.tolist()])


def _name(value: Any) -> str:
    # One missing value turns a column of store numbers into floats.
    whole = isinstance(value, float | np.floating | Decimal) and float(value).is_integer()
    return str(int(value) if whole else value)


def as_numbers(column: pd.Series, frame: str) -> Floats:
    """NaN where the value is missing."""
    if column.dtype.kind in "mMc":
        _refuse(column, column.notna().to_numpy(), frame, "a number", "Convert the column or leave it out")
    plain = column if pd.api.types.is_numeric_dtype(column) else column.astype(object)
    numbers = pd.to_numeric(plain, errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)
    unreadable = ~np.isfinite(numbers) & column.notna().to_numpy()
    if unreadable.any():
        _refuse(column, unreadable, frame, "a finite number", "Correct or remove those rows")
    return numbers


def _refuse(column: pd.Series, bad: Mask, frame: str, expected: str, way_out: str) -> NoReturn:
    at, others = int(bad.argmax()), int(bad.sum()) - 1
    value = "an empty value" if pd.isna(column.iloc[at]) else repr(str(column.iloc[at]))
    more = f" ({others:,} more rows are like it)" if others else ""
    raise InputError(
        f"Column {column.name!r} of {frame} has {value} in row {column.index[at]}, "
        f"which is not {expected}{more}. {way_out}."
    )

"""A column's distinct dates and timestamps, under each order of day, month and year."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike

from ....arrays import Dates, Mask
from ..cells import EXACT, TEXT, Column, flags, stacked
from .date_forms import ORDERS, read_after_hour, read_day, split_hour


@dataclass(frozen=True)
class Stamps:
    by_order: dict[str, Dates]  # NaT where a value cannot be read so
    by_unit: dict[str, Mask]
    blank: Mask
    fixed: Mask  # the order makes no difference to how it is read
    short_year: Mask
    seconds: np.ndarray
    offsets: np.ndarray


def read_stamps(column: Column) -> Stamps:
    # Millions of timestamps hold few days and hours, and few minutes and seconds: each half is read once.
    before, after = _halves(pc.utf8_ltrim(column.values, EXACT))
    heads = [split_hour(text[:-1]) if text.endswith(":") else (text, np.nan) for text in before.values.to_pylist()]
    days = [read_day(text) for text, _ in heads]
    seconds, offsets, bad_time = _times(np.array([hour for _, hour in heads], np.float32)[before.codes], after)

    def each(values: list[object], dtype: DTypeLike) -> np.ndarray:
        return np.array(values, dtype=dtype)[before.codes]

    by_order = {order: each([day.by_order.get(order) for day in days], "datetime64[D]") for order in ORDERS}
    for dates in by_order.values():
        dates[bad_time] = np.datetime64("NaT")
    blank = flags(pc.equal(column.values, ""))
    return Stamps(
        by_order,
        {unit: each([day.unit == unit for day in days], bool) & ~blank for unit in ("day", "week", "month")},
        blank,
        each([day.fixed for day in days], bool) | blank,
        each([day.short_year for day in days], bool),
        np.where(np.isnan(seconds), each([day.seconds for day in days], np.float32), seconds),
        offsets,
    )


def _halves(texts: pa.Array) -> tuple[Column, Column]:
    """Up to and with the first colon, and after it."""
    pieces = pc.split_pattern(texts, ":", max_splits=1)
    starts, timed = pieces.offsets.to_numpy()[:-1], pc.list_value_length(pieces).to_numpy() == 2
    both = stacked([Column.of(pieces.flatten()), Column.repeated("", 1)])
    before, after = both.take(starts), both.take(np.where(timed, starts + 1, len(both) - 1))
    with_colon = pa.array([f"{text}:" for text in before.values.to_pylist()], TEXT)
    both_ways = Column.coded(before.codes + timed * len(with_colon), pa.concat_arrays([before.values, with_colon]))
    coarse = Column.of(pc.replace_substring_regex(after.values, r"^(\d\d:\d\d)[.,]\d+", r"\1"))
    return both_ways.take(np.arange(len(texts))), coarse.take(after.codes)


def _times(hours: np.ndarray, after: Column) -> tuple[np.ndarray, np.ndarray, Mask]:
    read = [read_after_hour(text) or (None, "", None) for text in after.values.to_pylist()]
    past, offsets = (np.array([time[place] for time in read], np.float32)[after.codes] for place in (0, 2))
    am, pm = (np.array([time[1] == half for time in read], bool)[after.codes] for half in "ap")
    seconds = np.where(am | pm, hours % 12 + np.float32(12) * pm, hours) * 3600 + past
    return np.minimum(seconds, 86399), offsets, ~np.isnan(hours) & ~(seconds <= 86400)

"""Columns of dates, each read in the one order of day, month and year that fits all its values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Dates
from ....errors import InputError
from ....formats import dated
from .. import limits
from ..journal import Journal
from ..parts import Cells
from ..request import Request
from .date_forms import ORDERS
from .stamps import Stamps, read_stamps

_WORDS = {order: order.replace("_", " ") for order in ORDERS}
_TIGHT = 4  # one reading's gaps must be so many times smaller to rule out another's


@dataclass(frozen=True)
class Moments:
    """For each distinct value of a column. NaT and NaN stand for what it does not say."""

    days: Dates
    seconds: np.ndarray
    offsets: np.ndarray  # minutes east of UTC


def read_dates(columns: Sequence[Cells], request: Request, journal: Journal) -> list[Moments]:
    """A column that leaves the order open takes the one that the others agree on."""
    stamps = [read_stamps(cells.column) for cells in columns]
    fitting = [_fitting(cells, stamp, request) for cells, stamp in zip(columns, stamps, strict=True)]
    shared = _likely([order for order in ORDERS if all(order in orders for orders in fitting)], stamps)
    moments = []
    for cells, stamp, own in zip(columns, stamps, fitting, strict=True):
        orders = shared or _likely(own, [stamp])
        days = stamp.by_order[orders[0]]
        if any((stamp.by_order[order] != days)[~stamp.blank].any() for order in orders[1:]):
            raise _undecided(cells, stamp, orders, request)
        _refuse_impossible(cells, stamp, days)
        _record(stamp, orders, journal)
        moments.append(Moments(days, stamp.seconds, stamp.offsets))
    if not shared:
        journal.doubt("date_order", "The dates are not in one order everywhere. Each column is read in its own.")
    return moments


def _fitting(cells: Cells, stamps: Stamps, request: Request) -> list[str]:
    failing = {order: np.isnat(days) & ~stamps.blank for order, days in stamps.by_order.items()}
    if (hopeless := np.logical_and.reduce(list(failing.values()))).any():
        raise cells.refusal(hopeless, "is not a date")
    if given := request.format.date_order:
        if failing[given].any():
            fault = f"is not a date with the {_WORDS[given]}, which {request.section}.date_order asks for"
            raise cells.refusal(failing[given], fault)
        return [given]
    if fitting := [order for order in ORDERS if not failing[order].any()]:
        return fitting
    best, second, _ = sorted(ORDERS, key=lambda order: failing[order].sum())
    raise InputError(
        f"The dates mix two orders: {cells.first(failing[second])} cannot have the {_WORDS[second]}, "
        f"and {cells.first(failing[best])} cannot have the {_WORDS[best]}. Write them all alike."
    )


def _likely(orders: list[str], stamps: Sequence[Stamps]) -> list[str]:
    """Nearly any `31.01.25` is also a day in 2031, but only one reading keeps the days together."""
    others = [order for order in orders if order != "year_first"]
    if not others or others == orders or all(stamp.fixed.all() for stamp in stamps):
        return orders
    days = {order: np.unique(np.concatenate([s.by_order[order][~s.blank] for s in stamps])) for order in orders}
    if len(days["year_first"]) < 2:
        return orders
    year_first, year_last = _usual_gap(days["year_first"]), min(_usual_gap(days[order]) for order in others)
    if year_first > year_last:
        return others
    convincing = len(days["year_first"]) >= 10 and year_first <= 8 and _TIGHT * year_first < year_last
    return ["year_first"] if convincing else orders


def _usual_gap(days: Dates) -> float:
    """The length of the gap that a day between the first and the last typically falls in."""
    gaps = np.diff(days).astype(float)
    return float(gaps @ gaps / max(gaps.sum(), 1))


def _undecided(cells: Cells, stamps: Stamps, orders: list[str], request: Request) -> InputError:
    readings = np.array([stamps.by_order[order] for order in orders])
    disputed = (readings[1:] != readings[0]).any(axis=0) & ~stamps.blank
    value = cells.column.codes[disputed[cells.column.codes].argmax()]
    listed = " and ".join(f"{dated(stamps.by_order[order][value].item())} with the {_WORDS[order]}" for order in orders)
    doubt = f"{cells.first(disputed)} is {listed}, and no other date settles it."

    def scatter(order: str) -> float:
        """The reading that keeps the days together is the likelier, but for the firsts of months."""
        days = np.unique(stamps.by_order[order][~stamps.blank])
        return _usual_gap(days) if (days != days.astype("datetime64[M]")).any() else 0

    return request.undecided(doubt, "date_order", *sorted(orders, key=scatter))


def _refuse_impossible(cells: Cells, stamps: Stamps, days: Dates) -> None:
    years = days.astype("datetime64[Y]").astype(np.int64) + 1970
    if (far := ~stamps.blank & ((years < limits.YEARS[0]) | (years > limits.YEARS[-1]))).any():
        raise cells.refusal(far, f"lies outside the years {limits.YEARS[0]} to {limits.YEARS[-1]}, the limit for dates")
    units = [unit for unit, values in stamps.by_unit.items() if values.any()]
    if len(units) > 1:
        one, other = (f"{cells.first(stamps.by_unit[unit])} is a {unit}" for unit in units[:2])
        raise InputError(f"The dates mix two kinds: {one}, and {other}. Remove the sums, or write the dates alike.")
    if (short := stamps.by_unit["month"] & stamps.short_year).any():
        months = np.unique(days[short].astype("datetime64[M]")).astype(np.int64)
        if np.ptp(months) >= min(2 * len(months), 25 * 12):
            raise cells.refusal(short, "seems to be a day without its year", "Write the years in full.")
    _refuse_swapped(cells, stamps, days)


def _refuse_swapped(cells: Cells, stamps: Stamps, days: Dates) -> None:
    """A spreadsheet of another country turns the days up to the 12th into wrong dates, and leaves the rest as text."""
    stored, written = stamps.fixed & ~stamps.blank, ~stamps.fixed
    if not (stored.any() and written.any()):
        return
    months = days.astype("datetime64[M]")
    day_of_month = (days - months).astype(np.int64)
    if day_of_month[stored].max() >= 12 or day_of_month[written].min() < 12:
        return
    january = days[stored].astype("datetime64[Y]").astype("datetime64[M]")
    swapped = (january + day_of_month[stored]).astype("datetime64[D]") + (months[stored] - january).astype(np.int64)
    if _usual_gap(np.union1d(swapped, days[written])) < _usual_gap(np.unique(days[~stamps.blank])):
        raise InputError(
            f"A spreadsheet seems to have swapped day and month in some dates: {cells.first(stored)} was converted, "
            f"and {cells.first(written)} was left as text. Use the file as it was before it was opened."
        )


def _record(stamps: Stamps, orders: list[str], journal: Journal) -> None:
    if not stamps.fixed.all():
        journal.say("Date order", _WORDS[orders[0]])
        if len(orders) == 1:
            journal.settle("date_order", orders[0])
    elif not stamps.blank.all():
        journal.say("Date order", "plain from each date (year first, month names or serial numbers)")
    for unit, reading in (("month", "months, dated on their first day"), ("week", "weeks, dated on their first day")):
        if stamps.by_unit[unit].any():
            journal.say("Periods", reading)

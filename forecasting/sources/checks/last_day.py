"""Where the usable sales end: misdated rows, days that are not over, and a source that has gone stale.

Each check takes the chain's `days`, a row a store and date, and returns those that it keeps.
"""

from datetime import date

import numpy as np
import pandas as pd

from ... import clock
from ...arrays import Dates
from ...errors import InputError
from ...formats import counted
from ...frequency import Frequency, weekdays
from ...settings.source import SourceSettings
from ..chain import Note
from ..rows.typed import codes_of, days_of
from . import remarks
from .limits import strays_at_end, strays_at_start
from .remarks import some

Kept = tuple[pd.DataFrame, tuple[Note, ...]]

_WEEKS_COMPARED = 8
_FEWEST_WEEKS = 4  # to know what a weekday usually sells
_THIN = 0.65  # of the weekday's usual sales; and also so many standard deviations below them:
_DEVIATIONS = 5


def today_at(source: SourceSettings) -> date:
    """The earliest of the stores' dates: a day is over only when it is over everywhere."""
    zones = {source.timezone, *source.store_timezones.values()}
    return min(clock.today(zone) for zone in zones)


def dates_in(days: pd.DataFrame) -> Dates:
    return np.unique(days_of(days["date"]))


def between(days: pd.DataFrame, first: date | np.datetime64, last: date | np.datetime64) -> pd.DataFrame:
    dates = days_of(days["date"])
    inside = (dates >= np.datetime64(first)) & (dates <= np.datetime64(last))
    return days if inside.all() else days[inside]


def drop_strays(days: pd.DataFrame, as_of: date | None, ends_as_given: bool = False) -> Kept:
    """Lone dates far from the rest. One that the user gave as the last day is meant."""
    dates, date_of = np.unique(days_of(days["date"]), return_inverse=True)
    rows = np.bincount(date_of, days["series"].to_numpy()).astype(np.int64)
    first, stop = strays_at_start(dates, rows), len(dates) - strays_at_end(dates, rows)
    notes = remarks.stray_dates(list(dates[:first]), "long before the others")
    if ends_as_given and stop < len(dates):
        message = f"The last date, {dates[-1]}, lies long after the others, and the forecasts start from it."
        stop, notes = len(dates), (*notes, Note("stray_date", f"{message} If it is mistyped, correct it."))
    if as_of in dates[stop:].tolist():
        stop = dates.tolist().index(as_of) + 1
    notes += remarks.stray_dates(list(dates[stop:]), "long after the others")
    return between(days, dates[first], dates[stop - 1]), notes


def drop_future(days: pd.DataFrame, today: date, as_of: date | None) -> Kept:
    dates, limit = dates_in(days), max(today, as_of or today)
    if as_of and dates[0] > as_of:
        raise InputError(f"There are no sales up to {as_of}: they begin on {dates[0]}. Choose a later date.")
    if dates[0] > limit:
        raise InputError(f"All the sales are dated after today, {today}: they begin on {dates[0]}. Check the dates.")
    return between(days, dates[0], limit), remarks.stray_dates(
        list(dates[dates > np.datetime64(limit)]), "in the future"
    )


def finished(dates: Dates, frequency: Frequency, today: date, as_of: date | None) -> Dates:
    """The days, or the source's own weeks or months, that are over; or else those up to `as_of`."""
    ends, limit = frequency.spans(dates)[1], np.datetime64(as_of or today)
    return dates[ends < limit if as_of is None else (ends <= limit) | (dates == limit)]


def drop_unfinished(
    days: pd.DataFrame, frequency: Frequency, today: date, as_of: date | None, last_is_meant: bool
) -> Kept:
    dates = dates_in(days)
    if not len(over := finished(dates, frequency, today, as_of)):
        raise InputError(
            f"The sales hold no {frequency.unit} that had ended by {as_of or today}. "
            f"To forecast from the unfinished one, give --as-of {dates[0]}."
        )
    days, notes = drop_thin_days(days, over[-1].item(), last_is_meant) if frequency.unit == "day" else (days, ())
    days = between(days, over[0], over[-1])
    if as_of or len(over) == len(dates):
        return days, notes
    which = f"Today, {today}," if frequency.unit == "day" else f"The {frequency.unit} dated {dates[-1]}"
    message = f"{which} is not over, so its sales are left out. To use them, give --as-of {dates[-1]}."
    return days, (Note("unfinished_day" if frequency.unit == "day" else "unfinished_period", message), *notes)


def settle_last_date(
    dates: Dates, frequency: Frequency, source: SourceSettings, today: date, as_of: date | None
) -> tuple[date, tuple[Note, ...]]:
    """The date that the history runs to. It passes the last row only over days on which the chain is always shut."""
    last: date = dates[-1].item()
    following = frequency.shift(last, np.array([1]))
    due = frequency.spans(following)[1][0].item()  # the end of the first period that is missing
    if as_of is None:
        if (today - due).days < max(source.stale_after_days, 1):
            return last, ()
        age = counted((today - frequency.spans(dates[-1:])[1][0].item()).days, "day")
        message = f"The newest sales are dated {last}, {age} ago, and the forecasts start from there."
        return last, (Note("stale_source", f"{message} If there should be newer ones, check what loads the source."),)
    if as_of < due:
        return last, ()
    if frequency.unit == "day" and (as_of - last).days < 7 and (last - dates[0].item()).days >= 14:
        gap = np.arange(following[0], np.datetime64(as_of) + 1)
        if not np.isin(weekdays(gap), weekdays(dates[-7 * _WEEKS_COMPARED :])).any():
            return as_of, ()
    return last, (Note("stale_source", f"The sales up to {as_of} end on {last}, and the forecasts start from there."),)


def is_thin_everywhere(days: pd.DataFrame, day: date) -> bool:
    """A user who asks for such a day means it: the whole chain had a short one."""
    on_day = between(days, day, day)
    return bool(len(on_day)) and bool(on_day.index.isin(_thin_days(days, day)[0].index).all())


def drop_thin_days(days: pd.DataFrame, last: date, last_is_meant: bool) -> Kept:
    """An upload that broke off, or an export made at noon. Later rows of the store would show that the day is whole."""
    thin, share = _thin_days(days, last)
    thin = thin[thin["date"] < pd.Timestamp(last)] if last_is_meant else thin
    return days.drop(thin.index), tuple(
        Note(
            "unfinished_day",
            f"The last day of {'store' if len(stores) == 1 else 'stores'} {some(list(stores))}, {day:%Y-%m-%d}, holds "
            f"{share[stores].mean():.0%} of that weekday's usual sales. It looks unfinished, and is left out until "
            "later rows come.",
            stores.iloc[0] if len(stores) == 1 else None,
        )
        for day, stores in thin.groupby("date")["store"]
    )


def _thin_days(days: pd.DataFrame, last: date) -> tuple[pd.DataFrame, pd.Series]:
    """Those of the stores' newest days, within a week of `last`, that look unfinished; and what share they hold."""
    newest = days["date"].groupby(codes_of(days["store"])).transform("max")
    back = (newest - days["date"]).dt.days
    recent = newest.between(pd.Timestamp(last) - pd.Timedelta(days=6), pd.Timestamp(last))
    totals = days.assign(back=back)[recent & (back <= 7 * _WEEKS_COMPARED)].astype({"store": "str"})
    share = _share_of_usual(totals)
    return totals[(totals["back"] == 0) & totals["store"].isin(share.index)].sort_values("store"), share


def _share_of_usual(totals: pd.DataFrame) -> pd.Series:
    """By store, for those whose last day lies far below anything that their recent weeks make likely."""
    past = totals[(totals["back"] > 0) & (totals["sold"] > 0)]
    past = past.assign(log=np.log(past["sold"]), weekday=past["back"] % 7)
    spread = (past["log"] - past.groupby(["store", "weekday"])["log"].transform("median")).groupby(past["store"]).std()
    alike = past[past["weekday"] == 0].groupby("store")["sold"].agg(["median", "size"])
    usual = alike["median"][alike["size"] >= _FEWEST_WEEKS]
    share = (totals[totals["back"] == 0].set_index("store")["sold"] / usual).dropna()
    return share[share < np.minimum(_THIN, np.exp(-_DEVIATIONS * spread[share.index]))]

"""Where the usable sales end: misdated rows, days that are not over, and a source that has gone stale."""

from datetime import date

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from ... import clock
from ...arrays import Dates, Ints
from ...errors import InputError
from ...formats import counted
from ...frequency import Frequency, weekdays
from ...settings.source import SourceSettings
from ..chain import Note
from . import remarks
from .limits import refuse_long_span, strays_at_end, strays_at_start
from .remarks import some

_WEEKS_COMPARED = 8
_THIN = 0.65  # of the weekday's usual sales; and also so many standard deviations below them:
_DEVIATIONS = 5


def today_at(source: SourceSettings) -> date:
    """The earliest of the stores' dates: a day is over only when it is over everywhere."""
    zones = {source.timezone, *source.store_timezones.values()}
    return min(clock.today(zone) for zone in zones)


def dates_in(connection: DuckDBPyConnection) -> tuple[Dates, Ints]:
    """The dates of `daily` in order, and how many series have a row on each."""
    found = connection.execute("SELECT date - DATE '1970-01-01' AS day, count(*) AS n FROM daily GROUP BY 1 ORDER BY 1")
    columns = found.fetchnumpy()
    return np.asarray(columns["day"], dtype=np.int64).astype("datetime64[D]"), np.asarray(columns["n"])


def drop_strays(connection: DuckDBPyConnection, as_of: date | None) -> tuple[Note, ...]:
    """Lone dates far from the rest. One that the user gave as the last day is meant."""
    dates, rows = dates_in(connection)
    first, stop = strays_at_start(dates, rows), len(dates) - strays_at_end(dates, rows)
    if as_of in dates[stop:].tolist():
        stop = dates.tolist().index(as_of) + 1
    _keep(connection, dates, dates[first:stop])
    early = remarks.stray_dates(list(dates[:first]), "long before the others")
    return early + remarks.stray_dates(list(dates[stop:]), "long after the others")


def drop_future(connection: DuckDBPyConnection, today: date, as_of: date | None) -> tuple[Note, ...]:
    dates, _ = dates_in(connection)
    if as_of and dates[0] > as_of:
        raise InputError(f"There are no sales up to {as_of}: they begin on {dates[0]}. Choose a later date.")
    past = dates <= np.datetime64(max(today, as_of or today))
    if not past.any():
        raise InputError(f"All the sales are dated after today, {today}: they begin on {dates[0]}. Check the dates.")
    _keep(connection, dates, dates[past])
    refuse_long_span(dates[past], "month")
    return remarks.stray_dates(list(dates[~past]), "in the future")


def drop_unfinished(
    connection: DuckDBPyConnection, frequency: Frequency, today: date, as_of: date | None
) -> tuple[Note, ...]:
    """Keep the days, or the source's own weeks or months, that are over; or else those up to `as_of`."""
    dates, _ = dates_in(connection)
    ends = frequency.spans(dates)[1]
    limit = np.datetime64(as_of or today)
    over = ends < limit if as_of is None else (ends <= limit) | (dates == limit)
    if not over.any():
        raise InputError(
            f"The sales hold no {frequency.unit} that had ended by {as_of or today}. "
            f"To forecast from the unfinished one, give --as-of {dates[0]}."
        )
    notes = _drop_thin_days(connection, dates[over][-1].item(), as_of) if frequency.unit == "day" else ()
    _keep(connection, dates, dates[over])
    if as_of or over.all():
        return notes
    which = f"Today, {today}," if frequency.unit == "day" else f"The {frequency.unit} dated {dates[-1]}"
    message = f"{which} is not over, so its sales are left out. To use them, give --as-of {dates[-1]}."
    return (Note("unfinished_day" if frequency.unit == "day" else "unfinished_period", message), *notes)


def settle_last_date(
    connection: DuckDBPyConnection, frequency: Frequency, source: SourceSettings, today: date, as_of: date | None
) -> tuple[date, tuple[Note, ...]]:
    """The date that the history runs to. It passes the last row only over days on which the chain is always shut."""
    dates, _ = dates_in(connection)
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


def _keep(connection: DuckDBPyConnection, dates: Dates, kept: Dates) -> None:
    if len(kept) < len(dates):
        bounds = kept[[0, -1]].astype(np.int64).tolist()
        connection.execute("DELETE FROM daily WHERE date - DATE '1970-01-01' NOT BETWEEN ? AND ?", bounds)


def _drop_thin_days(connection: DuckDBPyConnection, last: date, as_of: date | None) -> tuple[Note, ...]:
    """An upload that broke off, or an export made at noon. Later rows of the store would show that the day is whole."""
    totals = connection.execute(
        """
        SELECT store, date, newest - date AS back, sum(greatest(quantity, 0)) AS sold
        FROM daily JOIN (SELECT store, max(date) AS newest FROM daily GROUP BY 1) USING (store)
        WHERE newest BETWEEN $last - 6 AND $last AND newest - date <= $days GROUP BY ALL""",
        {"last": last, "days": 7 * _WEEKS_COMPARED},
    ).df()
    share = _share_of_usual(totals)
    thin = totals[(totals["back"] == 0) & totals["store"].isin(share.index)].sort_values("store")
    on_last = connection.execute("SELECT DISTINCT store FROM daily WHERE date = ?", [last]).fetchall()
    if as_of == last and {store for (store,) in on_last} <= set(thin["store"]):
        thin = thin[thin["date"] < pd.Timestamp(last)]
    if thin.empty:
        return ()
    connection.register("thin", thin)
    connection.execute("DELETE FROM daily USING thin WHERE daily.store = thin.store AND daily.date = thin.date")
    return tuple(
        Note(
            "unfinished_day",
            f"The last day of {'store' if len(stores) == 1 else 'stores'} {some(list(stores))}, {day:%Y-%m-%d}, holds "
            f"{share[stores].mean():.0%} of that weekday's usual sales. It looks unfinished, and is left out until "
            "later rows come.",
            stores.iloc[0] if len(stores) == 1 else None,
        )
        for day, stores in thin.groupby("date")["store"]
    )


def _share_of_usual(totals: pd.DataFrame) -> pd.Series:
    """By store, for those whose last day lies far below anything that their recent weeks make likely."""
    past = totals[(totals["back"] > 0) & (totals["sold"] > 0)]
    past = past.assign(log=np.log(past["sold"]), weekday=past["back"] % 7)
    spread = (past["log"] - past.groupby(["store", "weekday"])["log"].transform("median")).groupby(past["store"]).std()
    alike = past[past["weekday"] == 0].groupby("store")["sold"].agg(["median", "size"])
    share = (totals[totals["back"] == 0].set_index("store")["sold"] / alike["median"][alike["size"] >= 4]).dropna()
    return share[share < np.minimum(_THIN, np.exp(-_DEVIATIONS * spread[share.index]))]

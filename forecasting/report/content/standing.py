"""How far the forecasts can be relied on: their age, their track record and the notes on their data."""

from dataclasses import dataclass
from datetime import date, datetime

from ...formats import counted, day, percent
from ...warehouse.queries import query
from ...warehouse.timeframe import Timeframe
from ..snapshot import CHOSEN, Row, Snapshot

Key = tuple[str | None, str | None]  # store and group; None for all

_FRESH_DAYS = {"day": 2, "week": 10, "month": 40}  # fewer would warn of every upload that is a little late
_BASIS = {
    "earlier runs": "Over the last {stretch}, the forecasts",
    "holdout": "There are no earlier forecasts to check yet, so the last {stretch} were held out and forecast blind. "
    "Those forecasts",
    "both": "Over {stretch}, the earlier forecasts (or, where there are none yet, blind forecasts of a holdout)",
}


@dataclass(frozen=True)
class Age:
    """Of the oldest forecast among those concerned."""

    known_until: date
    made_at: datetime  # in UTC
    fresh_days: int  # how long after known_until a newer forecast is overdue

    def is_stale(self, today: date) -> bool:
        return (today - self.known_until).days > self.fresh_days

    def in_words(self, today: date) -> str:
        line = f"Based on sales up to {day(self.known_until)} {self.known_until.year}"
        if self.is_stale(today):
            return f"{line}, {counted((today - self.known_until).days, 'day')} ago: this forecast is out of date."
        return f"{line}."


def read_ages(snapshot: Snapshot) -> dict[Key, Age]:
    rows = snapshot.rows(query("report/ages").format(chosen=CHOSEN))
    timeframe = snapshot.timeframe
    ends = {as_of: timeframe.span(as_of)[1] for as_of in {row["as_of"] for row in rows}}
    return {_key(row): Age(ends[row["as_of"]], row["made_at"], _FRESH_DAYS[timeframe.unit]) for row in rows}


def read_records(snapshot: Snapshot) -> dict[Key, Row]:
    return {_key(row): row for row in snapshot.rows(f"FROM track_summary WHERE wape IS NOT NULL AND {CHOSEN}")}


def record_in_words(record: Row | None, timeframe: Timeframe) -> str:
    if record is None:
        return "There is no track record yet."
    opening = _BASIS[record["basis"]].format(stretch=counted(record["periods"], timeframe.unit))
    return (
        f"{opening} were off by {percent(record['wape'])} on average, for one group and one {timeframe.unit}. "
        f"Simply guessing “{timeframe.naive}” would have missed by {percent(record['naive_wape'])}. "
        f"Sales lay in the likely range {percent(record['within_80'])} of the time; 80% is the aim."
    )


def _key(row: Row) -> Key:
    return row["store"], row["product_group"]

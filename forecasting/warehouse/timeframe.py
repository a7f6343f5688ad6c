"""The stretch of time that managers plan for, and the words for its dates."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from duckdb import DuckDBPyConnection

from .. import formats
from ..frequency import Frequency

_PERIODS_IN_YEAR = {"day": 364, "week": 52, "month": 12}  # 364 days back is the same weekday
NAIVE = {"day": "same day last week", "week": "same week last year", "month": "same month last year"}
TRACKED_PERIODS = {"day": 56, "week": 26, "month": 12}


def naive_name(connection: DuckDBPyConnection, run_id: str | None = None) -> str:
    """What the naive forecasts of the table series are: with under a year of weeks or months, the last one repeated."""
    unit, shortest, longest, held_out = connection.execute(
        """
        SELECT any_value(frequency), min(periods), max(periods), coalesce(max(holdout_periods), 0)
        FROM (
            SELECT frequency, holdout_periods, 1 + CASE frequency
                WHEN 'month' THEN date_diff('month', first_date, as_of) ELSE (as_of - first_date) // 7 END AS periods
            FROM series WHERE run_id = coalesce(?, run_id)
        )
        """,
        [run_id],
    ).fetchall()[0]
    season = Frequency(unit).season
    # A run's own record is its holdout. The published one reaches back to earlier runs too.
    oldest_origin = held_out if run_id else max(held_out, TRACKED_PERIODS[unit])
    if unit == "day" or shortest - oldest_origin >= season:
        return NAIVE[unit]
    if longest <= season:
        return f"same as last {unit}"
    return f"{NAIVE[unit]}, or else last {unit}"


@dataclass(frozen=True)
class Timeframe:
    """The first period of the table totals: the next 7 days, 4 weeks or 3 months, or less if the horizon is."""

    frequency: Frequency
    as_of: date
    periods: int
    naive: str  # the name of the forecast that ours is set against

    @property
    def unit(self) -> str:
        return self.frequency.unit

    @property
    def year(self) -> int:
        return _PERIODS_IN_YEAR[self.unit]

    @property
    def previous(self) -> int:
        """How many periods back the stretch to compare with lies."""
        return 7 if self.unit == "day" else self.periods

    @cached_property
    def dates(self) -> list[date]:
        return [self.shifted(step + 1) for step in range(self.periods)]

    @cached_property
    def known_until(self) -> date:
        """The last day that the sales cover."""
        return self.span(self.as_of)[1]

    @property
    def length(self) -> str:
        """Like '7 days', to follow 'the next'."""
        return self.unit if self.periods == 1 else formats.counted(self.periods, self.unit)

    @property
    def previous_name(self) -> str:
        """To follow 'against'."""
        return f"the last {self.length}" if self.previous == self.periods else "the last week"

    @property
    def heading(self) -> str:
        """What the dates of a table are."""
        edge = "from" if self.frequency.dated_by == "first" else "to"
        return f"Week {edge}" if self.unit == "week" else self.unit.capitalize()

    @cached_property
    def stretch(self) -> str:
        """Like 'Mon 3 Mar to Sun 9 Mar'."""
        return self.between(self.span(self.dates[0])[0], self.span(self.dates[-1])[1])

    def shifted(self, periods: int) -> date:
        return self.frequency.shift(self.as_of, np.array([periods]))[0].item()

    def span(self, when: date) -> tuple[date, date]:
        first, last = self.frequency.spans(np.array([when], dtype="datetime64[D]"))
        return first[0].item(), last[0].item()

    def label(self, when: date) -> str:
        """A period's name at the head of a column."""
        return {"day": formats.day, "week": formats.dated, "month": formats.month}[self.unit](when)

    def column_label(self, when: date) -> list[str]:
        """The same on two lines."""
        return [self.heading, self.label(when)] if self.unit == "week" else self.label(when).split(" ", 1)

    def name(self, when: date) -> str:
        """A period's name in a sentence."""
        if self.unit == "week":
            return f"the {self.heading.lower()} {formats.dated(when)}"
        return self.label(when)

    def between(self, first_day: date, last_day: date) -> str:
        return " to ".join(dict.fromkeys(self.label(day) for day in (first_day, last_day)))

    def during(self, start: date, end: date) -> str:
        """Like 'on Mon 3 Mar' or 'from Mar 2025 to May 2025'."""
        if start == end:
            return f"{'on' if self.unit == 'day' else 'in'} {self.name(start)}"
        if self.unit == "week":
            start, end = self.span(start)[0], self.span(end)[1]
        return f"from {self.label(start)} to {self.label(end)}"


def read_timeframe(connection: DuckDBPyConnection) -> Timeframe | None:
    """None if the results hold no forecast."""
    newest = connection.execute(
        """
        SELECT runs.frequency, runs.dated_by, series.as_of, (
            SELECT count(DISTINCT date) FROM forecasts, totals
            WHERE totals.store IS NULL AND totals.product_group IS NULL AND period = 1
                AND date BETWEEN start_date AND end_date
        )
        FROM series JOIN runs USING (run_id)
        ORDER BY series.as_of DESC, started_at DESC LIMIT 1
        """
    ).fetchone()
    if newest is None:
        return None
    unit, dated_by, as_of, periods = newest
    return Timeframe(Frequency(unit, dated_by), as_of, periods, naive_name(connection))

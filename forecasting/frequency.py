"""The grid of dates that daily, weekly or monthly sales lie on."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from .arrays import Dates, Ints

Unit = Literal["day", "week", "month"]

_SEASON = {"day": 7, "week": 52, "month": 12}
_DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12}
_DEFAULT_HORIZON = {"day": 40, "week": 13, "month": 12}


@dataclass(frozen=True)
class Frequency:
    unit: Unit = "day"
    dated_by: Literal["first", "last"] = "last"  # which of its days gives a week or month its date

    @property
    def season(self) -> int:
        """Periods in the main cycle: a week of days, or a year of weeks or months."""
        return _SEASON[self.unit]

    @property
    def days(self) -> float:
        """Mean length of a period."""
        return _DAYS[self.unit]

    @property
    def default_horizon(self) -> int:
        return _DEFAULT_HORIZON[self.unit]

    def shift(self, day: date | np.datetime64, periods: Ints) -> Dates:
        """The dates so many periods after `day`, which lies on the grid."""
        start = np.array(day, "datetime64[D]")
        if self.unit != "month":
            return start + periods * int(self.days)
        months = start.astype("datetime64[M]") + periods
        if self.dated_by == "first":
            return months.astype("datetime64[D]")
        return (months + 1).astype("datetime64[D]") - 1

    def periods_after(self, day: date | np.datetime64, dates: Dates) -> Ints:
        """The inverse of `shift`."""
        start = np.array(day, "datetime64[D]")
        if self.unit == "month":
            return (dates.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(np.int64)
        return (dates - start).astype(np.int64) // int(self.days)

    def spans(self, dates: Dates) -> tuple[Dates, Dates]:
        """The first and last day of each period."""
        if self.unit == "month":
            months = dates.astype("datetime64[M]")
            return months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - 1
        rest = int(self.days) - 1
        return (dates, dates + rest) if self.dated_by == "first" else (dates - rest, dates)


def weekdays(dates: Dates) -> Ints:
    """0 for Monday to 6 for Sunday."""
    return (dates.astype(np.int64) + 3) % 7

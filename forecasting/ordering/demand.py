"""What ordering knows of demand. Day 0 is the day after the last sales; terms count days at every frequency."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..frequency import Frequency
from .by_row import ByRow

_RATE_DAYS = 28  # the end of the forecast that sets the level beyond it


@dataclass(frozen=True)
class DemandForecast(ByRow):
    """A row is an article in a store, or a whole group."""

    frequency: Frequency
    as_of: date
    store: np.ndarray
    group: np.ndarray
    article: np.ndarray  # None for a whole group
    on_sale: Mask
    price: Floats  # NaN where unknown
    sold: Floats  # by past period
    usable: Mask  # the past periods that show demand
    pattern: Floats  # what calendar and promotions multiply sales by, over the past and at least as far as `mean`
    mean: Floats  # the forecast, by period
    doubt: Floats  # over the same: the variance of the logarithm of the pattern ahead
    closed: Mask  # by day, over the periods of `pattern`

    @property
    def known(self) -> int:
        return self.sold.shape[1]

    @property
    def first_day(self) -> np.datetime64:
        return self.frequency.spans(self.frequency.shift(self.as_of, np.array([1])))[0][0]

    def rows_of(self, groups: np.ndarray, articles: np.ndarray) -> Ints:
        """Within one store; -1 where there is none."""
        rows = {key: row for row, key in enumerate(zip(self.group, self.article, strict=True))}
        return np.array([rows.get(key, -1) for key in zip(groups, articles, strict=True)], dtype=int)

    def starts(self, first: int, stop: int) -> Ints:
        """The days on which these periods begin, and the one after the last; period 0 is the first ahead."""
        dates = self.frequency.shift(self.as_of, np.arange(first, stop + 1) + 1)
        return (self.frequency.spans(dates)[0] - self.first_day).astype(int)

    def closed_days(self, first: int, stop: int) -> Mask:
        """From day `first` on, which may lie in the past."""
        skipped = first - self.starts(-self.known, -self.known)[0]
        return _weeks_on(self.closed, skipped + stop - first)[:, skipped:]

    def by_day(self, amounts: Floats, first: int = 0) -> Floats:
        """The amounts of the periods from `first` on, each spread evenly over its open days."""
        if self.frequency.unit == "day":
            return amounts
        starts = self.starts(first, first + amounts.shape[1])
        is_open = ~self.closed_days(starts[0], starts[-1])
        open_days = np.add.reduceat(is_open, starts[:-1] - starts[0], axis=1, dtype=int)
        return np.repeat(amounts / np.maximum(open_days, 1), np.diff(starts), axis=1) * is_open

    def expected(self, days: int) -> Floats:
        """By day. Past the horizon the forecast's last level goes on, times the calendar's pattern."""
        horizon = self.mean.shape[1]
        pattern = self.pattern_ahead(0, max(self.periods_in(days), horizon))
        last = slice(max(horizon - self.periods_in(_RATE_DAYS), 0), horizon)
        level = self.mean[:, last].sum(axis=1) / np.maximum(pattern[:, last].sum(axis=1), 1e-9)
        return self.by_day(np.hstack([self.mean, level[:, None] * pattern[:, horizon:]]))[:, :days]

    def pattern_ahead(self, first: int, stop: int) -> Floats:
        pattern, length = self.pattern, self.known + stop
        if self.frequency.unit == "day":
            return _weeks_on(pattern, length)[:, self.known + first :]
        return pattern[:, np.minimum(np.arange(self.known + first, length), pattern.shape[1] - 1)]

    def periods_in(self, days: int) -> int:
        """Enough of them to hold so many days."""
        return -(-days // (28 if self.frequency.unit == "month" else int(self.frequency.days)))


def _weeks_on(daily: np.ndarray, length: int) -> np.ndarray:
    """Cut to that length, or drawn out by the usual week of its last three."""
    if length <= daily.shape[1]:
        return daily[:, :length]
    week = np.sort(daily[:, -21:].reshape(len(daily), 3, 7), axis=1)[:, 1]
    return np.hstack([daily, week[:, np.arange(length - daily.shape[1]) % 7]])

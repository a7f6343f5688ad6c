"""Sales too large to be true."""

import numpy as np

from ..analysis.local_means import window_median
from ..arrays import Floats, Mask
from ..calendars.calendar import Calendar
from ..frequency import weekdays
from ..panel.store import Store
from .planned import planned_periods
from .rough_week import rough_week
from .zeros import SLOW_SHARE

_MISTYPED = 4.0  # times the series' own high days
_IN_FIRST_WEEK = 8.0  # the weekdays are not yet known
_ON_OCCASION = 25.0  # a florist's Valentine's Day is no typing error
_REACH = 10  # sales on either side that say what is usual
_HIGH_SHARE = 0.03  # of its sales are a series' high days
_GOOD_DAY, _HIGHEST = 0.85, 5.0  # and they lie at most so many times above this quantile
_ECHO = 1 / 3  # of its height: so much in another year makes a peak seasonal
_STANDS_OUT = 1.25  # times the high days: an occasion that did so in another year is a peak


def mistyped(store: Store, group: str, sold: Mask) -> Mask:
    values, past, count = store.sales[group], slice(store.known), int(sold.sum())
    calendar, frequency = store.calendar, store.calendar.frequency
    daily = frequency.unit == "day"
    first_week = daily and 3 <= count < 7 and not sold[:-8].any()
    if count < 7 and not first_week:
        return np.zeros(len(values), dtype=bool)
    if daily and not first_week and sold.mean() > SLOW_SHARE:
        weekday = weekdays(calendar.dates[past])
        capped = np.minimum(values, _MISTYPED * window_median(values, sold, _REACH))
        values = values / rough_week(capped, sold, weekday)[weekday]
    ratio = np.where(sold, values / window_median(values, sold, _REACH), 0)
    ranked = np.sort(ratio[sold])
    high = ranked[-max(2, round(_HIGH_SHARE * count))]
    if daily:  # in a short history, two typing errors would be each other's high days
        high = min(high, _HIGHEST * ranked[int(_GOOD_DAY * (count - 1))])
    high = max(high, 1.0)
    wild = ratio > high * (_IN_FIRST_WEEK if first_week else _MISTYPED)
    if not wild.any():
        return wild

    planned = planned_periods(store, group)
    year, slack = round(365.25 / frequency.days), int(frequency.unit != "month")
    for day in np.flatnonzero(wild).tolist():
        explained = planned[day] or _by_occasion(ratio / high, day, calendar)
        # What comes back a year later is a peak of the season.
        others = [slice(max(other - slack, 0), max(other + slack + 1, 0)) for other in (day - year, day + year)]
        recurs = any((ratio[other] > ratio[day] * _ECHO).any() for other in others)
        wild[day] = not recurs and (not explained or ratio[day] > high * _ON_OCCASION)
    return wild


def _by_occasion(height: Floats, day: int, calendar: Calendar) -> bool:
    """Whether the calendar may explain a peak. `height` is 1 on the series' high days, and 0 without a sale."""
    known, unit = len(height), calendar.frequency.unit
    if not calendar.has_label[day]:
        return False
    if unit != "day":
        return unit == "week" or known < 24  # nearly every month holds an occasion; other years judge it
    alike = (calendar.label[:known] == calendar.label[day]) & (np.abs(np.arange(known) - day) > 180) & (height > 0)
    return not alike.any() or bool(height[alike].max() > _STANDS_OUT)  # else other years show it to be an ordinary day

"""Numbers and dates as people read them, in English whatever the locale."""

import math
from datetime import date

NOTHING = "–"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def amount(value: float | None) -> str:
    """Sales: whole from 10 up, and below that as exact as a slow seller needs."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if abs(value) >= 10:
        return f"{value:,.0f}"
    return f"{round(value, 1 if abs(value) >= 1 else 2) + 0.0:g}"


def exact(value: float | None) -> str:
    """An amount to order or in stock, which must not be rounded."""
    if value is None or not math.isfinite(value):
        return NOTHING
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def figure(value: float | None) -> str:
    """A statistic, to three significant digits."""
    if value is None or not math.isfinite(value):
        return NOTHING
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def percent(share: float | None) -> str:
    return NOTHING if share is None or not math.isfinite(share) else f"{round(share * 100):,}%"


def change(share: float | None) -> str:
    """Like '+3%'."""
    text = percent(share)
    return f"+{text}" if share and share > 0 and text not in ("0%", NOTHING) else text


def rounded_up(value: float | None) -> float | None:
    """An amount that must be enough is never shown as less than it is."""
    if value is None:
        return None
    return math.ceil(round(value, 6)) if value >= 10 else math.ceil(round(value * 10, 6)) / 10


def day(when: date) -> str:
    """Like 'Mon 3 Mar'."""
    return f"{WEEKDAYS[when.weekday()][:3]} {when.day} {_MONTHS[when.month - 1]}"


def dated(when: date | None) -> str:
    """Like '3 Mar 2025'."""
    return NOTHING if when is None else f"{when.day} {month(when)}"


def month(when: date) -> str:
    return f"{_MONTHS[when.month - 1]} {when.year}"


def counted(count: int, noun: str) -> str:
    """Like '1 day' or '3 days'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""The coming week, which the page, the workbook and the terminal all show."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from ...formats import counted, percent, rounded_up
from ...warehouse.queries import query
from ...warehouse.timeframe import Timeframe
from ..snapshot import CHOSEN, Row, Snapshot

ALERT_TITLES = {
    "level_change": "New level",
    "trend_change": "New trend",
    "stock_out": "Out of stock",
    "unusual_day": "Unusual sales",
    "holiday_peak": "Peak ahead",
    "missing_data": "Missing data",
    "unreliable_forecast": "Check by hand",
}
MIXED_UNITS = "mixed units"
NOT_AN_ORDER = "It is not an order: it knows nothing of your stock, of what is on its way, or of when goods can come."

_LEAST_CHANGE = 0.005  # what still rounds to 1%


@dataclass(frozen=True)
class Week:
    """A row of the table outlook and what goes with it. With weekly or monthly sales it covers weeks or months."""

    store: str | None
    product_group: str | None
    forecast: float | None
    lower_80: float | None
    upper_80: float | None
    previous_sales: float | None
    vs_previous: float | None
    last_year_sales: float | None
    vs_last_year: float | None
    daily: list[float | None]
    closed: list[date]
    vs_previous_open: float | None  # on the days open in both weeks, if they are closed on different ones
    unit: str | None
    cover: float | None
    service_level: float | None
    cover_from: date | None
    cover_until: date | None

    def cover_terms(self, timeframe: Timeframe) -> str | None:
        """Like 'Mon 3 Mar to Sun 9 Mar, 95% sure'."""
        if self.cover_from is None or self.cover_until is None or self.service_level is None:
            return None
        return f"{timeframe.between(self.cover_from, self.cover_until)}, {self.service_level * 100:g}% sure"

    def is_plain_ratio(self, sales: float | None, change: float | None) -> bool:
        """Whether a change is the whole forecast against those sales, with nothing left out for lack of data."""
        if self.forecast is None or not sales or change is None:
            return False
        return abs(self.forecast / sales - 1 - change) < _LEAST_CHANGE


@dataclass(frozen=True)
class Weeks:
    """The totals are None, or left out, where they would reach beyond the chosen stores or groups."""

    chain: Week | None
    groups: list[Week]
    stores: dict[str, Week]
    series: dict[str, list[Week]]  # by store


def read_weeks(snapshot: Snapshot) -> Weeks:
    daily = snapshot.timeframe.unit == "day"
    rows = snapshot.rows(f"FROM ({query('report/week')}) WHERE {CHOSEN}", daily=daily, mixed=MIXED_UNITS)
    weeks = [replace(Week(**row), cover=rounded_up(row["cover"])) for row in rows]
    weeks.sort(key=lambda week: (natural_order(week.store), natural_order(week.product_group)))
    by_store = defaultdict(list)
    for week in weeks:
        if week.store is not None and week.product_group is not None:
            by_store[week.store].append(week)
    return Weeks(
        chain=next((week for week in weeks if week.store is None and week.product_group is None), None),
        groups=[week for week in weeks if week.store is None and week.product_group is not None],
        stores={week.store: week for week in weeks if week.store is not None and week.product_group is None},
        series=dict(by_store),
    )


def week_in_words(week: Week, alerts: list[Row], timeframe: Timeframe) -> str | None:
    """Why the change on the last week misleads, if it does: closed days, or a peak that does not show in it."""
    whole, on_open_days = week.vs_previous, week.vs_previous_open
    if whole is None:
        return None
    in_all = f"Against {timeframe.previous_name}, sales should be {_higher(whole)} in all"
    falls = (whole if on_open_days is None else on_open_days) < -_LEAST_CHANGE
    has_peak = any(alert["kind"] == "holiday_peak" for alert in alerts)
    peak = (
        " The peak ahead is measured against ordinary sales, and on its own dates only." if falls and has_peak else ""
    )
    if on_open_days is not None and percent(on_open_days) != percent(whole):
        closed = " and ".join(map(timeframe.label, week.closed))
        cause = f"Closed on {closed}." if closed else "Closing days differ between the two weeks."
        return f"{cause} {in_all}, and {_higher(on_open_days)} on the days that are open in both.{peak}"
    return f"{in_all}.{peak}" if peak else None


def _higher(change: float) -> str:
    if abs(change) < _LEAST_CHANGE:
        return "the same"
    return f"{percent(abs(change))} {'higher' if change > 0 else 'lower'}"


def shared_terms(weeks: list[Week], timeframe: Timeframe) -> str | None:
    """The terms of cover, if they are the same for all."""
    terms = {week.cover_terms(timeframe) for week in weeks}
    return terms.pop() if len(terms) == 1 else None


def shared_length(weeks: list[Week], timeframe: Timeframe) -> str:
    """How long cover lasts, like '7 days', if that is the same for all."""
    days = {(week.cover_until - week.cover_from).days + 1 for week in weeks if week.cover_from and week.cover_until}
    return counted(round(days.pop() / timeframe.frequency.days), timeframe.unit) if len(days) == 1 else ""


def natural_order(name: str | None) -> tuple[bool, str, str]:
    """Store 2 comes before Store 10, and "(no group)" last."""
    name = name or ""
    return name.startswith("("), re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name

"""The charts of the managers' page."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ...warehouse.occasions import is_marked
from ...warehouse.timeframe import Timeframe
from ..snapshot import Row
from .charts import Band, Chart, Line, Mark, Zoom
from .details import Timeline
from .reasons import change_in_words

_ZOOMS = {
    "day": (("8 weeks", 56), ("6 months", 182)),
    "week": (("1 year", 52),),
    "month": (("3 years", 36),),
}
_ODD = {
    "stock_out": "Likely out of stock",
    "mistyped": "Likely a typing mistake",
    "return": "Returns outweighed sales",
    "unusual": "Unusual sales",
}


def sales_chart(timeline: Timeline, changes: list[Row], timeframe: Timeframe) -> Chart:
    closed = timeline["mark"] == "closed"

    def on_open_days(column: str) -> np.ndarray:
        return np.where(closed, np.nan, timeline[column])

    bands = [
        Band(name, on_open_days(f"lower_{level}"), on_open_days(f"upper_{level}"))
        for level, name in ((95, "Very likely (19 in 20)"), (80, "Likely (4 in 5)"))
    ]
    return Chart(
        "Sales and forecast",
        timeline["date"],
        [Line("Sold", on_open_days("actual")), Line("Forecast", on_open_days("forecast"), "forecast")],
        bands,
        list(_marks(timeline, changes, timeframe.unit)),
        from_zero=True,
        zooms=_zooms(timeline, timeframe),
        unit=timeframe.unit,
        week_heading=timeframe.heading,
    )


def trend_chart(timeline: Timeline, changes: list[Row], timeframe: Timeframe) -> Chart:
    past = np.isnan(timeline["forecast"])
    lines = [Line("Smoothed sales", timeline["smoothed"][past]), Line("Trend", timeline["trend"][past], "trend")]
    marks = list(_change_marks(timeline, changes))
    return Chart("Segments and their trends", timeline["date"][past], lines, marks=marks, unit=timeframe.unit)


def correlogram_charts(lags: list[Row]) -> list[Chart]:
    def chart(title: str, column: str) -> Chart:
        values, band = (np.array([lag[name] for lag in lags], dtype=float) for name in (column, f"{column}_band"))
        lines = [Line(column.upper(), values, "bars")]
        return Chart(title, [lag["lag"] for lag in lags], lines, [Band("Chance", -band, band)], x_label="Lag")

    return [chart("Autocorrelation", "acf"), chart("Partial autocorrelation", "pacf")] if lags else []


def profile_chart(profile: list[Row]) -> Chart:
    means = np.array([row["mean"] for row in profile], dtype=float)
    names = [row["name"] for row in profile]
    return Chart("Profile of the year", names, [Line("Mean sales", means, "bars")], from_zero=True)


def _zooms(timeline: Timeline, timeframe: Timeframe) -> list[Zoom]:
    total, coming = len(timeline["date"]), int(np.isfinite(timeline["forecast"]).sum())
    shorter = [Zoom(label, past + coming) for label, past in _ZOOMS[timeframe.unit] if past + coming < total]
    return [*shorter, Zoom("All", total)]


def _change_marks(timeline: Timeline, changes: list[Row]) -> Iterator[Mark]:
    for change in changes:
        yield Mark(
            int(np.searchsorted(timeline["date"], np.datetime64(change["date"]))), "change", change_in_words(change)
        )


def _marks(timeline: Timeline, changes: list[Row], unit: str) -> Iterator[Mark]:
    yield from _change_marks(timeline, changes)
    marks, events = timeline["mark"], timeline["event"]
    marked = np.flatnonzero(marks.astype(bool) | events.astype(bool))
    for index, mark, event in zip(marked.tolist(), marks[marked], events[marked], strict=True):
        if mark == "closed":
            yield Mark(index, "closed", f"Closed ({event})" if event else "Closed")
            continue
        if mark in _ODD:
            yield Mark(index, "odd", _ODD[mark])
        if event:
            yield _event_mark(index, event, unit)


@lru_cache(maxsize=4096)  # a chain's series share their events
def _event_mark(index: int, event: str, unit: str) -> Mark:
    return Mark(index, "event" if is_marked(event, unit) else "note", event)

"""What a store's page of articles holds. assets/articles.js lists them, and draws the one that is opened."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...formats import amount, day, exact, percent
from ..content.articles import article_in_words, read_articles, status_word
from ..snapshot import Row, Snapshot
from .charts import Band, Chart, Line
from .details import Timeline
from .plots import sales_chart

_RECENT = {"day": 56, "week": 26, "month": 12}  # as in the column recent_sales
# As text made by DuckDB: Python objects for half a million numbers a store would take most of the page's time.
_LISTS = ", ".join(
    f"array_to_string([coalesce(printf('%g', round(value, 2)), '') FOR value IN {name}], ',') AS {name}"
    for name in ("recent_sales", "forecast", "lower_80", "upper_80")
)


def article_list(snapshot: Snapshot, store: str, timeline: Timeline) -> dict[str, Any]:
    """All articles share one empty chart, with the dates, holidays and closed days of the store's `timeline`."""
    rows = read_articles(snapshot, store, _LISTS)
    timeframe, oldest = snapshot.timeframe, min(row["as_of"] for row in rows)
    [first] = timeframe.frequency.shift(oldest, np.array([1 - _RECENT[timeframe.unit]]))
    recent = {name: values[timeline["date"] >= first] for name, values in timeline.items()}
    places = {when: place for place, when in enumerate(recent["date"].tolist())}
    return {
        "articles": [_entry(row, places.get(row["as_of"], len(places)) + 1, snapshot) for row in rows],
        "empty_chart": _emptied(sales_chart(recent, [], timeframe)),
    }


def _emptied(chart: Chart) -> Chart:
    lines = [Line(line.name, [], line.style) for line in chart.lines]
    return replace(chart, lines=lines, bands=[Band(chart.bands[-1].name, [], [])], zooms=())


def _entry(row: Row, first_coming: int, snapshot: Snapshot) -> dict[str, object]:
    return {
        "code": row["article"],
        "title": row["title"],
        "group": row["product_group"],
        "unit": row["unit"],
        "status": status_word(row),
        "next": amount(row["week_forecast"]),
        "range": f"{amount(row['week_lower_80'])} to {amount(row['week_upper_80'])}",
        "miss": percent(row["holdout_wape"]),
        "words": article_in_words(row, snapshot.timeframe),
        "order": row["order_date"] and [day(row["order_date"]), exact(row["quantity"]), row["reason"]],
        "start": first_coming,
        "values": [row[name] or "" for name in ("recent_sales", "forecast", "lower_80", "upper_80")],
    }

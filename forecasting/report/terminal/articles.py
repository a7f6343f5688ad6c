"""Articles as lines of plain text: many in a table, or each in full."""

from collections.abc import Iterator
from datetime import date

from ...formats import amount, day, exact, percent
from ...names import titled
from ...warehouse.timeframe import Timeframe
from ..content.articles import article_in_words, first_stretch, read_articles, status_word
from ..content.orders import read_order, stores_with
from ..content.standing import read_ages
from ..content.week import natural_order
from ..snapshot import Row, Snapshot
from .columns import one_line, table

_BARS = "_▁▂▃▄▅▆▇█"


def articles_in_text(snapshot: Snapshot, store: str) -> Iterator[str]:
    ahead = f">Next {first_stretch(snapshot.timeframe)}"
    rows = [
        [
            row["article"],
            row["name"] or "",
            status_word(row),
            amount(row["week_forecast"]),
            row["unit"] or "",
            f"{amount(row['week_lower_80'])} to {amount(row['week_upper_80'])}",
            percent(row["holdout_wape"]),
        ]
        for row in read_articles(snapshot, store, lists="")
    ]
    return table(["Code", "Name", "Status", ahead, "Unit", ">Likely range", ">Usually off by"], rows)


def articles_in_full(snapshot: Snapshot, today: date) -> Iterator[str]:
    ages, timeframe = read_ages(snapshot), snapshot.timeframe
    for store in sorted(stores_with(snapshot, "articles"), key=natural_order):
        for row in read_articles(snapshot, store, "recent_sales, dates, closed, forecast, lower_80, upper_80"):
            name = " ".join(filter(None, (row["article"], row["name"])))
            yield one_line(f"{name} ({row['product_group']}) in {titled('Store', store)}: {status_word(row)}")
            yield ages[store, None].in_words(today)
            yield from (article_in_words(row, timeframe), "", *_chart(row), "", *_coming(row, timeframe), "")
            if row["order_date"]:
                old = read_order(snapshot, store, ages[store, None]).is_old(today)
                order = "OUT OF DATE, do not order from it: the order" if old else "The order"
                yield from (f"{order} for {day(row['order_date'])}: {exact(row['quantity'])}.", row["reason"], "")


def _chart(row: Row) -> Iterator[str]:
    """One bar a date, and a blank where nothing could sell."""
    coming = [None if closed else value for closed, value in zip(row["closed"], row["forecast"], strict=True)]
    top = max(filter(None, (*row["recent_sales"], *coming)), default=0)
    for label, values in (("Sold", row["recent_sales"]), ("Forecast", coming)):
        heights = (value and round(max(value, 0) / (top or 1) * (len(_BARS) - 1)) for value in values)
        yield f"{label:<10}{''.join(' ' if height is None else _BARS[int(height)] for height in heights)}"
    yield one_line(f"{'':<10}A full bar is {amount(top)} {row['unit'] or ''}".rstrip() + ".")


def _coming(row: Row, timeframe: Timeframe) -> Iterator[str]:
    days = zip(*(row[name] for name in ("dates", "closed", "forecast", "lower_80", "upper_80")), strict=True)
    rows = [
        [timeframe.label(when), *(["closed", ""] if closed else [amount(mean), f"{amount(low)} to {amount(high)}"])]
        for when, closed, mean, low, high in days
        if when in timeframe.dates
    ]
    return table([timeframe.heading, ">Forecast", ">Likely range"], rows)

"""The managers' workbook."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from ...formats import dated
from ..content.orders import ordering_stores, read_orders, stores_with
from ..content.standing import read_ages, read_records
from ..content.week import ALERT_TITLES, NOT_AN_ORDER, Week, natural_order, read_weeks
from ..snapshot import CHOSEN, Snapshot
from .goods import PRINTED_OF_ORDER, articles_sheet, order_sheet, stock_sheet
from .sheets import Field, Sheet, add_sheet

_KEYS = [Field("Store", "text", 20), Field("Group", "text", 22)]


def write_workbook(snapshot: Snapshot, path: Path, today: date) -> None:
    weeks = [week for own in read_weeks(snapshot).series.values() for week in own]
    unit, ages, dates = snapshot.timeframe.unit, read_ages(snapshot), _coming_dates(snapshot)
    has_orders, with_articles = ordering_stores(snapshot), stores_with(snapshot, "articles")
    book = Workbook(path, {"constant_memory": True, "tmpdir": path.parent})
    try:
        if has_orders:
            for name, due in (("Order", True), ("Not due", False)):
                add_sheet(book, name, *order_sheet(read_orders(snapshot, ages), today, due), unit, 4, PRINTED_OF_ORDER)
            add_sheet(book, "Stock alerts", *stock_sheet(read_orders(snapshot, ages)), unit, frozen=3)
        # Without orders the sheet keeps the name that workbooks have always had, and that others link to.
        add_sheet(book, "Groups" if has_orders else "Order", *_cover(snapshot, weeks), unit)
        add_sheet(book, f"{unit.capitalize()}s", *_across(snapshot, weeks, dates), unit)
        if with_articles:
            stores = sorted(with_articles, key=natural_order)
            add_sheet(book, "Articles", *articles_sheet(snapshot, stores, dates), unit, frozen=3)
        add_sheet(book, "Alerts", *_alerts(snapshot), unit, frozen=1)
        add_sheet(book, "Track record", *_records(snapshot, weeks), unit)
        add_sheet(book, "Forecasts", *_forecasts(snapshot, weeks), unit)
        add_sheet(book, "About", [Field("Term", "text", 22), Field("Meaning", "prose", 100)], _about(snapshot), unit, 0)
    finally:
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _cover(snapshot: Snapshot, weeks: list[Week]) -> Sheet:
    timeframe = snapshot.timeframe
    columns = {
        "cover": Field("Cover", "strong"),
        **({"unit": Field("Unit", "text")} if any(week.unit for week in weeks) else {}),
        "forecast": Field(f"Forecast, next {timeframe.length}", "amount", 15),
        "lower_80": Field("Likely from", "amount"),
        "upper_80": Field("Likely to", "amount"),
        "previous_sales": Field(f"Sold, {timeframe.previous_name.removeprefix('the ')}", "amount", 13),
        "vs_previous": Field("Change on that", "change"),
        "last_year_sales": Field("Sold a year ago", "amount"),
        "vs_last_year": Field("Change on the year", "change", 12),
        "cover_from": Field("Cover from", "date", 17),
        "cover_until": Field("Cover until", "date", 17),
        "service_level": Field("Service level", "level"),
    }
    rows = ([week.store, week.product_group, *(getattr(week, name) for name in columns)] for week in weeks)
    return [*_KEYS, *columns.values()], rows


def _coming_dates(snapshot: Snapshot) -> list[date]:
    found = snapshot.sql(f"SELECT DISTINCT date FROM forecasts WHERE date > $as_of AND {CHOSEN} ORDER BY date")
    return [when for (when,) in found.fetchall()]


def _across(snapshot: Snapshot, weeks: list[Week], dates: list[date]) -> Sheet:
    def rows() -> Iterator[Sequence[object]]:
        for key, days in groupby(_coming(snapshot, weeks, "date, forecast"), key=lambda row: row[:2]):
            forecasts = {when: forecast for _, _, when, forecast in days}
            yield [*key, *map(forecasts.get, dates)]

    return [*_KEYS, *(Field(when, "amount", 12) for when in dates)], rows()


def _alerts(snapshot: Snapshot) -> Sheet:
    fields = [_KEYS[0], Field("Rank", "count", 7), Field("Kind", "text", 15), Field("Alert", "prose", 100)]
    rows = (
        [alert["store"], alert["rank"], ALERT_TITLES[alert["kind"]], alert["message"], alert["at_stake"]]
        for alert in snapshot.alerts(by_store=True)
    )
    return [*fields, Field("Sales at stake", "amount")], rows


def _records(snapshot: Snapshot, weeks: list[Week]) -> Sheet:
    columns = {
        "basis": Field("Based on", "text", 14),
        "start_date": Field("From", "period", 17),
        "end_date": Field("To", "period", 17),
        "actual": Field("Sold", "amount"),
        "forecast": Field("Forecast", "amount"),
        "wape": Field("Missed by", "share"),
        "naive_wape": Field(f"“{snapshot.timeframe.naive}” missed by", "share", 22),
        "within_80": Field("In the likely range", "share", 13),
    }
    records = read_records(snapshot)
    keys = (key for week in weeks if (key := (week.store, week.product_group)) in records)
    return [*_KEYS, *columns.values()], ([*key, *(records[key][name] for name in columns)] for key in keys)


def _forecasts(snapshot: Snapshot, weeks: list[Week]) -> Sheet:
    columns = {
        "date": Field(snapshot.timeframe.heading, "period", 17),
        "forecast": Field("Forecast", "strong"),
        "lower_80": Field("Likely from", "amount"),
        "upper_80": Field("Likely to", "amount"),
        "lower_95": Field("Very likely from", "amount", 12),
        "upper_95": Field("Very likely to", "amount", 12),
    }
    return [*_KEYS, *columns.values()], _coming(snapshot, weeks, ", ".join(columns))


def _coming(snapshot: Snapshot, weeks: list[Week], columns: str) -> Iterator[tuple[Any, ...]]:
    """Rows of the table forecasts, in the order of `weeks`. `columns` are the date and some figures."""
    snapshot.want(
        number=range(len(weeks)),
        store=[week.store for week in weeks],
        product_group=[week.product_group for week in weeks],
    )
    rows = snapshot.sql(
        f"SELECT store, product_group, {columns}, closed FROM forecasts JOIN wanted USING (store, product_group) "
        "WHERE date > $as_of ORDER BY number, date"
    )
    for batch in rows.to_arrow_reader(10_000):
        for store, group, when, *figures, closed in zip(*batch.to_pydict().values(), strict=True):
            yield store, group, when, *(["closed", *[None] * (len(figures) - 1)] if closed else figures)


def _about(snapshot: Snapshot) -> list[tuple[str, str]]:
    timeframe, age = snapshot.timeframe, read_ages(snapshot)[None, None]
    orders = [
        ("Order", "What to order on the date given. Once that day is over, the row is marked OUT OF DATE."),
        ("Not due", "What is ordered on a later day, and will be worked out again then; and what needs no order."),
    ]
    return [
        ("Sales up to", dated(age.known_until)),
        ("Forecast made", f"{dated(age.made_at)}, {age.made_at:%H:%M} UTC"),
        (f"Next {timeframe.length}", timeframe.stretch),
        ("Amounts", f"In {snapshot.unit or 'the unit of your sales data'}, unless a row names its own unit."),
        *(orders if stores_with(snapshot, "orders") else ()),
        ("Cover", f"Meets demand as often as the service level says. {NOT_AN_ORDER}"),
        ("Likely", "Sales stay in this range 4 times in 5."),
        ("Very likely", "Sales stay in this range 19 times in 20."),
        ("Change", "The forecast against those sales. Dates without data are left out on both sides."),
        ("Missed by", f"The misses of single {timeframe.unit}s, added up, as a share of sales."),
        ("Holdout", "Until there are earlier runs to check, the latest sales are held out and forecast blind."),
    ]

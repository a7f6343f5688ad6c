"""The coming week as lines of plain text."""

from collections.abc import Iterator
from datetime import date

from rich.cells import cell_len

from ...formats import amount, change
from ...names import titled
from ...warehouse.timeframe import Timeframe
from ..content.orders import ordering_stores, read_order, stores_with
from ..content.standing import read_ages, read_records, record_in_words
from ..content.week import NOT_AN_ORDER, Week, read_weeks, shared_length, shared_terms, week_in_words
from ..snapshot import Row, Snapshot, grouped
from .articles import articles_in_text
from .columns import GAP, Column, one_line, padded
from .orders import order_in_text, orders_in_brief


def week_in_text(snapshot: Snapshot, today: date, width: int) -> Iterator[str]:
    """The chain in two tables, or each chosen store in one."""
    weeks, timeframe, records = read_weeks(snapshot), snapshot.timeframe, read_records(snapshot)
    yield f"The next {timeframe.length}: {timeframe.stretch}."
    ages, whole_chain = read_ages(snapshot), weeks.chain is not None and len(weeks.stores) > 1
    ordering, with_articles = ordering_stores(snapshot), stores_with(snapshot, "articles")
    # One store's late upload must not make the forecasts of the others look old.
    alike = whole_chain or len({ages[store, None].known_until for store in weeks.series}) < 2
    if alike:
        yield ages[None, None].in_words(today)
    if whole_chain:
        yield from orders_in_brief(snapshot, ages, today)
        for noun, rows in (("Store", list(weeks.stores.values())), ("Group", weeks.groups)):
            yield from ("", *_table(noun, rows, weeks.chain, timeframe, width))
        yield from _alerts(snapshot.alerts(by_store=False), weeks.chain, timeframe)
        yield from ("", record_in_words(records.get((None, None)), timeframe))
        yield f"Add --store NAME to see a store's {'order and its ' if ordering else ''}groups."
        return
    alerts = grouped(snapshot.alerts(by_store=True), "store")
    for store, rows in weeks.series.items():
        yield from ("", one_line(titled("Store", store)))
        if not alike:
            yield ages[store, None].in_words(today)
        if store in ordering:
            yield from (*order_in_text(read_order(snapshot, store, ages[store, None]), today), "")
        yield from _table("Group", rows, weeks.stores.get(store), timeframe, width)
        terms = shared_terms(rows, timeframe)
        yield f"Cover meets demand{f' ({terms})' if terms else ''}. {NOT_AN_ORDER}"
        yield from _alerts(alerts[store], weeks.stores.get(store, rows[0] if len(rows) == 1 else None), timeframe)
        if store in with_articles and (snapshot.groups or len(rows) == 1):
            yield from ("", *articles_in_text(snapshot, store), "Add --article CODE to see one in full.")
        elif store in with_articles:
            yield from ("", "Add --group NAME to list a group's articles, or --article CODE to see one in full.")
        if record := records.get((store, rows[0].product_group if len(rows) == 1 else None)):
            yield from ("", record_in_words(record, timeframe))


def _alerts(alerts: list[Row], week: Week | None, timeframe: Timeframe) -> Iterator[str]:
    if caveat := week and week_in_words(week, alerts, timeframe):
        yield from ("", caveat)
    if alerts:
        yield from ("", "Needs a look:")
    for number, alert in enumerate(alerts, start=1):
        yield f"{number:>2}. {one_line(alert['message'])}"


def _table(noun: str, rows: list[Week], total: Week | None, timeframe: Timeframe, width: int) -> Iterator[str]:
    """Columns that would not fit the width go on below, under the same names."""
    names = [one_line((row.store if noun == "Store" else row.product_group) or "") for row in rows]
    if total and len(rows) > 1:
        names, rows = [*names, "All"], [*rows, total]
    first = padded(["", noun, *names], left=True)
    lines = first
    for block in (_daily(rows, timeframe), _summary(rows, timeframe)):
        for number, column in enumerate(cells := [padded(column) for column in block]):
            needed = sum(len(GAP + other[0]) for other in ([column] if number else cells))
            if lines is not first and cell_len(lines[0]) + needed > width:
                yield from (*map(str.rstrip, lines), "")
                lines = first
            lines = [line + GAP + cell for line, cell in zip(lines, column, strict=True)]
    yield from map(str.rstrip, lines)


def _daily(rows: list[Week], timeframe: Timeframe) -> Iterator[Column]:
    for index, when in enumerate(timeframe.dates):
        cells = ["closed" if when in row.closed else amount(row.daily[index]) for row in rows]
        yield [*timeframe.column_label(when), *cells]


def _summary(rows: list[Week], timeframe: Timeframe) -> Iterator[Column]:
    yield ["Next", timeframe.length, *(amount(row.forecast) for row in rows)]
    if any(row.unit for row in rows):
        yield ["", "Unit", *(one_line(row.unit or "") for row in rows)]
    yield ["vs last", timeframe.previous_name.removeprefix("the last "), *(change(row.vs_previous) for row in rows)]
    yield ["vs last", "year", *(change(row.vs_last_year) for row in rows)]
    if covered := [row for row in rows if row.cover is not None]:
        yield [
            "Cover",
            shared_length(covered, timeframe),
            *("" if row.cover is None else amount(row.cover) for row in rows),
        ]
        if not shared_terms(covered, timeframe):
            yield ["", "Cover is for", *(row.cover_terms(timeframe) or "" for row in rows)]

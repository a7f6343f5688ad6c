"""The coming week as lines of plain text."""

import re
from collections.abc import Iterator
from datetime import date

from rich.cells import cell_len

from ...formats import amount, change, counted, day
from ...names import titled
from ...warehouse.timeframe import Timeframe
from ..content.standing import Age, read_ages, read_records, record_in_words
from ..content.week import NOT_AN_ORDER, Week, read_weeks, shared_length, shared_terms, week_in_words
from ..snapshot import Row, Snapshot, grouped

Column = list[str]  # two lines of heading, then the cells

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_GAP = "  "


def week_in_text(snapshot: Snapshot, today: date, width: int) -> Iterator[str]:
    """The chain in two tables, or each chosen store in one."""
    weeks, timeframe, records = read_weeks(snapshot), snapshot.timeframe, read_records(snapshot)
    yield f"The next {timeframe.length}: {timeframe.stretch}."
    ages, whole_chain = read_ages(snapshot), weeks.chain is not None and len(weeks.stores) > 1
    # One store's late upload must not make the forecasts of the others look old.
    alike = whole_chain or len({ages[store, None].known_until for store in weeks.series}) < 2
    if alike:
        yield _age(ages[None, None], today)
    if whole_chain:
        for noun, rows in (("Store", list(weeks.stores.values())), ("Group", weeks.groups)):
            yield from ("", *_table(noun, rows, weeks.chain, timeframe, width))
        yield from _alerts(snapshot.alerts(by_store=False), weeks.chain, timeframe)
        yield from ("", record_in_words(records.get((None, None)), timeframe))
        yield "Add --store NAME to see a store's groups."
        return
    alerts = grouped(snapshot.alerts(by_store=True), "store")
    for store, rows in weeks.series.items():
        yield from ("", _one_line(titled("Store", store)))
        if not alike:
            yield _age(ages[store, None], today)
        yield from _table("Group", rows, weeks.stores.get(store), timeframe, width)
        terms = shared_terms(rows, timeframe)
        yield f"Cover meets demand{f' ({terms})' if terms else ''}. {NOT_AN_ORDER}"
        yield from _alerts(alerts[store], weeks.stores.get(store, rows[0] if len(rows) == 1 else None), timeframe)
        if record := records.get((store, rows[0].product_group if len(rows) == 1 else None)):
            yield from ("", record_in_words(record, timeframe))


def _age(age: Age, today: date) -> str:
    line = f"Based on sales up to {day(age.known_until)} {age.known_until.year}"
    if age.is_stale(today):
        return f"{line}, {counted((today - age.known_until).days, 'day')} ago: this forecast is out of date."
    return f"{line}."


def _alerts(alerts: list[Row], week: Week | None, timeframe: Timeframe) -> Iterator[str]:
    if caveat := week and week_in_words(week, alerts, timeframe):
        yield from ("", caveat)
    if alerts:
        yield from ("", "Needs a look:")
    for number, alert in enumerate(alerts, start=1):
        yield f"{number:>2}. {_one_line(alert['message'])}"


def _table(noun: str, rows: list[Week], total: Week | None, timeframe: Timeframe, width: int) -> Iterator[str]:
    """Columns that would not fit the width go on below, under the same names."""
    names = [_one_line((row.store if noun == "Store" else row.product_group) or "") for row in rows]
    if total and len(rows) > 1:
        names, rows = [*names, "All"], [*rows, total]
    first = _padded(["", noun, *names], left=True)
    lines = first
    for block in (_daily(rows, timeframe), _summary(rows, timeframe)):
        for number, column in enumerate(padded := [_padded(column) for column in block]):
            needed = sum(len(_GAP + other[0]) for other in ([column] if number else padded))
            if lines is not first and cell_len(lines[0]) + needed > width:
                yield from (*map(str.rstrip, lines), "")
                lines = first
            lines = [line + _GAP + cell for line, cell in zip(lines, column, strict=True)]
    yield from map(str.rstrip, lines)


def _daily(rows: list[Week], timeframe: Timeframe) -> Iterator[Column]:
    for index, when in enumerate(timeframe.dates):
        cells = ["closed" if when in row.closed else amount(row.daily[index]) for row in rows]
        yield [*timeframe.column_label(when), *cells]


def _summary(rows: list[Week], timeframe: Timeframe) -> Iterator[Column]:
    yield ["Next", timeframe.length, *(amount(row.forecast) for row in rows)]
    if any(row.unit for row in rows):
        yield ["", "Unit", *(_one_line(row.unit or "") for row in rows)]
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


def _padded(cells: Column, left: bool = False) -> Column:
    widest = max(map(cell_len, cells))
    spaces = [" " * (widest - cell_len(cell)) for cell in cells]
    return [cell + space if left else space + cell for cell, space in zip(cells, spaces, strict=True)]


def _one_line(text: str) -> str:
    """Spelt out before widths are measured, and line breaks too, so that a name cannot pose as a row."""
    return _CONTROLS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)

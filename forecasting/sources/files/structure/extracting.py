"""From the sheets of one file to the cells that play each role."""

from dataclasses import replace

import numpy as np

from ....arrays import Ints
from ...checks.remarks import some
from ...columns.contents import examples
from ...columns.headers import is_money, means
from ...columns.questions import UndecidedError, answers
from ...columns.scoring import details_of
from ..cells import Column, Sheet, shown, stacked
from ..journal import Journal
from ..parts import Cells, Part
from ..request import Request
from .contents import judge
from .header_row import Header, find_header
from .layout import make_plan
from .plan import Plan
from .roles import listed, naming, offered
from .rows import data_rows
from .split_dates import JOINED
from .unused import check_unused


def extract(sheets: list[Sheet], request: Request, journal: Journal) -> list[Part]:
    tables = [(sheet, find_header(sheet, request)) for sheet in sheets if sheet.filled().any()]
    if len(tables) > 1 and not request.format.sheets:
        tables = _data_sheets(tables, request, journal)
    parts = []
    for sheet, header in tables:
        if sheet.name is not None:
            journal.say("Sheets", repr(sheet.name))
        journal.say("Header", f"row {header.row + 1}" if header.row >= 0 else "none")
        journal.settle("header_row", header.row + 1 if sheet.first_row else None)
        plan = make_plan(sheet, header, request, journal)
        _refuse_lacking_roles(plan, request)
        plan, rows = data_rows(plan, request, journal)
        check_unused(plan, rows, request, journal)
        _record(plan, request, journal)
        parts.append(_wide_part(plan, rows) if plan.across else _long_part(plan, rows))
    return [part for part in parts if part.rows]


def _data_sheets(tables: list[tuple[Sheet, Header]], request: Request, journal: Journal) -> list[tuple[Sheet, Header]]:
    """Those whose headers name most of what is asked for."""
    merits = [(_is_dated(sheet, header), header.merit[1]) for sheet, header in tables]
    chosen = [table for table, merit in zip(tables, merits, strict=True) if merit == max(merits)]
    names = [str(sheet.name) for sheet, _ in chosen]
    for (sheet, _), merit in zip(tables, merits, strict=True):
        if merit < max(merits):
            journal.say("Sheets not read", repr(sheet.name))
        if merit < max(merits) and merit[0] and len(sheet) > 5:
            advice = request.advice("sheets", "a list of names")
            journal.doubt("sheets", f"{sheet.where}, has dates too and is not read. To choose the sheets, {advice}.")
    if len({header.dates_across for _, header in chosen}) > 1:
        doubt = f"{chosen[0][0].where}, is one of several sheets with different tables."
        raise request.undecided(doubt, "sheets", *names[:6], purpose="choose")
    if len(chosen) > 1:
        advice = request.advice("sheets", "a list of names")
        journal.doubt("sheets", f"The sheets {some([*map(repr, names)])} are read as one. To choose some, {advice}.")
    journal.settle("sheets", tuple(names) if len(names) == 1 else None)
    return chosen


def _is_dated(sheet: Sheet, header: Header) -> bool:
    if header.merit[0]:
        return True
    return any(holds.dates and not holds.numbers for holds in (judge(c, header.row) for c in sheet.columns[:20]))


def _refuse_lacking_roles(plan: Plan, request: Request) -> None:
    for role in request.roles:
        # Rows can be counted only by date.
        needed = role.required if role.name != "quantity" else not {"date"} & {*plan.roles, plan.across_role}
        if needed and role.name not in (*plan.roles, plan.across_role):
            headings = sorted({*plan.roles.values(), *plan.values, *plan.unused}, key=lambda heading: heading.place)
            texts = [h for h in plan.unused if role.kind == "text" and h.holds.text and h.holds.filled > 0.5]
            names = offered(sorted(texts, key=lambda heading: (not heading.unknown, -heading.holds.variety)))
            raise UndecidedError(
                f"{plan.sheet.where} has no {role.name.replace('_', ' ')} column; it has {listed(headings, 20)}. "
                f"To say which it is, {naming(role, names)}. If those are not the headers, set "
                f"{request.section}.header_row or {request.section}.separator.",
                answers(role.setting, *names),
            )


def _record(plan: Plan, request: Request, journal: Journal) -> None:
    if request.is_sales:
        journal.settle("layout", plan.layout)
    for role in request.roles:
        topic = f"Column for the {role.name.replace('_', ' ')}"
        if role.name in plan.roles:
            journal.say(topic, shown(plan.roles[role.name].name), examples(plan.roles[role.name].holds.cells))
        elif role.name == plan.across_role:
            journal.say(topic, f"the headers ({listed(plan.across, 3)})")
        elif role.name == "quantity" and plan.measure:
            journal.say(topic, f"{shown(plan.measure)} of each date")
        elif role.name == "quantity":
            journal.say(topic, "the cells under those headers" if plan.across else "none, so each row is one sale")
        elif role.name == "store" and request.is_sales:
            journal.say(topic, "none, so all rows are of one store")
    for topic, headings in (("Columns of numbers", plan.numbers), ("Columns not read", plan.unused)):
        for heading in headings:
            journal.say(topic, shown(heading.name))


def _long_part(plan: Plan, rows: Ints) -> Part:
    sheet, numbers = plan.sheet, rows + plan.sheet.first_row

    def cells(place: int, name: str) -> Cells:
        return Cells(sheet.columns[place].take(rows), sheet.where, numbers, Column.repeated(name, len(rows)))

    by_role = {role: cells(heading.place, heading.name) for role, heading in plan.roles.items()}
    if "date" in by_role and means(plan.roles["date"].name, "week"):
        weeks = by_role["date"].column.replaced(r"^((?:19|20)\d\d)[-/]?(\d\d?)$", r"\1-W\2")
        weeks = weeks.replaced(r"^(\d\d?)[-/.]((?:19|20)\d\d)$", r"\2-W\1")
        by_role["date"] = replace(by_role["date"], column=weeks)
    headers = {role: heading.name for role, heading in plan.roles.items() if JOINED not in heading.name}
    unread = (h for h in plan.unused if h.holds.numbers and (h.unknown or is_money(h.name)))
    if "date" in plan.roles and not plan.values and any(unread):  # so that `init` writes down that rows are counted
        headers["quantity"] = ""
    others = {heading.name: cells(heading.place, heading.name) for heading in plan.numbers}
    money_columns = plan.cells([heading for heading in plan.unused if is_money(heading.name)], rows[:1000])
    seen = details_of([*plan.roles.values(), *plan.unused], headers) if "article" in headers else {}
    return Part(sheet.where, len(rows), by_role, others, headers, money_columns, seen)


def _wide_part(plan: Plan, rows: Ints) -> Part:
    """One row for each filled cell under the headers that run across."""
    sheet = plan.sheet
    quantities = stacked(plan.cells(plan.across, rows))
    filled = np.flatnonzero(quantities.filled())
    places, row_places = np.divmod(filled, max(len(rows), 1))
    long, numbers = _long_part(plan, rows[row_places]), rows[row_places] + sheet.first_row
    headers = Column.of([heading.name for heading in plan.across]).take(places)
    across = {
        "quantity": Cells(quantities.take(filled), sheet.where, numbers, headers),
        str(plan.across_role): Cells(
            headers, sheet.where, np.broadcast_to(plan.header_row + sheet.first_row, len(filled)), headers
        ),
    }
    return replace(
        long, cells=long.cells | across, headers=long.headers | ({"quantity": plan.measure} if plan.measure else {})
    )

"""Sheets with dates, groups or stores across the columns."""

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from ....errors import InputError
from ....settings.files import Layout
from ...columns.contents import Heading
from ...columns.headers import is_known, is_same
from ...columns.questions import answers, quoted
from ...columns.scoring import by_likeness, choose, is_money
from ..cells import Sheet
from ..journal import Journal
from ..request import Request
from ..values.date_forms import looks_like_date
from ..values.numbers import both_readings
from .header_row import Header
from .plan import Plan, refuse_twins
from .quantity import could_be_sales, unknown_numbers, unlike_counts
from .roles import assign, listed, named, tie
from .totals import is_close, is_total_word, names_a_total, sounds_like_sum

_SAMPLE = 200


def dates_across(sheet: Sheet, header: Header, headings: list[Heading], request: Request, journal: Journal) -> Plan:
    measure = _measure(sheet, header, headings, request, journal) if header.measures else None
    headings = [heading for heading in headings if not measure or header.measures[heading.place] in ("", measure)]
    dates = [heading for heading in headings if looks_like_date(heading.name)]
    # A mistyped date among the others is kept, to be reported as one.
    span = range(dates[0].place, dates[-1].place + 1)
    across = [h for h in headings if h.place in span and not names_a_total(h.name) and not is_known(h.name)]
    rest = _without(headings, across)
    roles = assign(sheet, rest, [r for r in request.roles if r.name not in ("date", "quantity")], True)
    names = [heading for heading in rest if heading.holds.text and heading not in roles.values()]
    group = request.role("product_group")
    if group and group.column is None and len(names) == 1 and names[0].unknown and set(roles) <= {"store"}:
        roles[group.name] = names[0]
        journal.doubt("group_column", f"{listed(names)}, the only column of names, is read as the product group.")
    return replace(_wide_plan(sheet, header, "dates_across", roles, across, "date", rest, journal), measure=measure)


def _measure(sheet: Sheet, header: Header, headings: list[Heading], request: Request, journal: Journal) -> str:
    """Which of the columns under each date is the quantity. Each is judged where it is fullest."""
    fullest = sorted((h for h in headings if header.measures[h.place]), key=lambda heading: heading.holds.filled)
    measures = list({header.measures[h.place]: replace(h, name=header.measures[h.place]) for h in fullest}.values())
    role = request.role("quantity")
    assert role
    best = [named(measures, role, sheet.where)] if role.column else choose(measures, role.name, role.kind).best
    if len(best := best or by_likeness(measures)) > 1:
        raise tie(role, best, sheet.where)
    if is_money(best[0]) and not role.column:
        journal.doubt("quantity_column", f"The quantity is {listed(best)}, which may be money.")
    for other in _without(measures, best):
        journal.say("Columns not read", f"{listed([other])} of each date")
    return best[0].name


def names_across(
    sheet: Sheet, header: Header, headings: list[Heading], layout: Layout, request: Request, journal: Journal
) -> Plan:
    name = "store" if layout == "stores_across" else "product_group" if request.role("product_group") else "article"
    roles = assign(sheet, headings, [r for r in request.roles if r.name not in (name, "quantity")], True)
    rest = _without(headings, list(roles.values()))
    numbers = could_be_sales(rest) if request.format.ignore is None else unknown_numbers(rest)
    if passed_over := _without(unknown_numbers(rest), numbers):
        journal.doubt(
            "columns_left_out",
            f"In {sheet.where}, {listed(passed_over)} seem to be flags, prices, money or codes, and are not read. "
            f"To read them as sales, {request.advice('ignore', '[]')}.",
            answers(f"{request.section}.ignore", []),
        )
    ignored = [heading for heading in numbers if any(is_same(heading.name, own) for own in request.format.ignore or ())]
    rest = _without(rest, [*passed_over, *ignored])
    across = _without_sums(sheet, _without(numbers, ignored), request, journal)
    journal.settle("ignore", tuple(heading.name for heading in passed_over))
    if request.format.ignore is None and (odd := unlike_counts(across)):
        names = [heading.name for heading in (*passed_over, *odd)]
        journal.doubt(
            "unlike_columns",
            f"In {sheet.where}, {listed(odd)} are read as sales, but may be flags or money. "
            f"To leave them out, {request.advice('ignore', quoted(names))}.",
            answers(f"{request.section}.ignore", names),
        )
    if not across or request.role(name) is None:
        raise InputError(
            f"{sheet.where} has no columns of numbers to read as {layout}. Check {request.section}.layout."
        )
    if request.format.layout is None:
        journal.doubt(
            "layout",
            f"Each of the columns {listed(across, 3)} is read as a {name.replace('_', ' ')}. "
            f"To leave some out, list them in {request.section}.ignore. If only one is the quantity, "
            f"{request.advice('layout', quoted('long'))}.",
        )
    return _wide_plan(sheet, header, layout, roles, across, name, rest, journal)


def _without_sums(sheet: Sheet, headings: list[Heading], request: Request, journal: Journal) -> list[Heading]:
    """`Dairy total` is a sum if it adds up the columns next to it, and `Total Care` a name if it does not."""
    if (labels := request.format.total_labels) is not None:
        return [heading for heading in headings if heading.name not in labels]
    headings = [heading for heading in headings if not is_total_word(heading.name)]
    if not any(sounds_like_sum(heading.name) for heading in headings):
        return headings
    rows = np.flatnonzero(sheet.filled())[-_SAMPLE:]
    cells = np.nan_to_num([both_readings(sheet.columns[heading.place].take(rows)) for heading in headings])
    plain = np.array([not sounds_like_sum(heading.name) for heading in headings])
    kept = []
    for place, heading in enumerate(headings):
        sides = (cells[:place][plain[:place]][::-1], cells[place:][plain[place:]], cells[plain].sum(0, keepdims=True))
        if plain[place] or not any(_adds_up(cells[place], np.cumsum(side, axis=0)) for side in sides):
            kept.append(heading)
    if doubtful := [heading for heading in kept if sounds_like_sum(heading.name)]:
        advice = request.advice("total_labels", f"[{quoted(doubtful[0].name)}]")
        journal.doubt("totals", f"Read as sales, being no sum of other columns: {listed(doubtful)}. If not, {advice}.")
    return kept


def _adds_up(column: Floats, sums: Floats) -> bool:
    """Whether any of the sums agrees in nearly every filled row, under either decimal mark."""
    filled = column != 0
    return bool(((is_close(column, sums) & filled).sum(axis=-1) > 0.9 * filled.sum(axis=-1)).any())


def _without(headings: list[Heading], others: list[Heading]) -> list[Heading]:
    places = {other.place for other in others}
    return [heading for heading in headings if heading.place not in places]


def _wide_plan(
    sheet: Sheet,
    header: Header,
    layout: Layout,
    roles: dict[str, Heading],
    across: list[Heading],
    across_role: str,
    rest: list[Heading],
    journal: Journal,
) -> Plan:
    unused = _without(rest, [*across, *roles.values()])
    nameless = [h for h in (*across, *unused) if h.blank and h.place > across[0].place and h.holds.numbers]
    if nameless:
        raise InputError(f"In {sheet.where}, {listed(nameless)} has numbers but no header. Give it one, or remove it.")
    refuse_twins(across, sheet.where)
    # A range that is only a part of a week or month may stand before the dates too.
    beside = [h for h in unused if h.place > across[0].place or (h.holds.numbers and h.name[0].isdigit())]
    if lost := [heading for heading in beside if not heading.holds.empty and not is_total_word(heading.name)]:
        journal.doubt("columns_left_out", f"In {sheet.where}, these columns are not read as sales: {listed(lost)}.")
    return Plan(sheet, header.row, layout, roles, across, across_role, [], unused)

"""How a sheet is laid out: a row for each sale, or dates, groups or stores across the columns."""

from ....errors import InputError
from ....settings.files import Layout
from ...columns.headers import is_known, mentions, rank, speaks_of_measure
from ..cells import Sheet
from ..journal import Journal
from ..request import Request, quoted
from .contents import judge
from .header_row import Header, refuse_months_without_year
from .plan import Plan, refuse_twins, unknown_numbers
from .roles import Heading, assign, listed, naming
from .split_dates import with_whole_dates
from .totals import is_total_word, names_a_total
from .wide import dates_across, names_across


def make_plan(sheet: Sheet, header: Header, request: Request, journal: Journal) -> Plan:
    headings = _headings(sheet, header)
    if (
        request.main_date
        and not header.dates_across
        and not any(h.holds.dates and not h.holds.numbers for h in headings)
    ):
        refuse_months_without_year(header, sheet.where)
        sheet, header = with_whole_dates(sheet, header)
        headings = _headings(sheet, header)
    if header.dates_across:
        return dates_across(sheet, header, headings, request, journal)
    roles = assign(headings, list(request.roles), sheet.where, journal)
    rest = [heading for heading in headings if heading not in roles.values()]
    layout = _layout(roles, rest, request, sheet.where) if request.is_sales else "long"
    if layout != "long":
        return names_across(sheet, header, headings, layout, request, journal)
    if request.is_sales and "quantity" not in roles:
        roles |= _unnamed_quantity(roles, rest, request, sheet.where, journal)
    numbers = [h for h in rest if request.other_numbers and not h.blank and (h.holds.numbers or h.holds.switches)]
    refuse_twins(numbers, sheet.where)
    unused = [heading for heading in rest if heading not in (*roles.values(), *numbers)]
    return Plan(sheet, header.row, "long", roles, [], None, numbers, unused)


def _headings(sheet: Sheet, header: Header) -> list[Heading]:
    headings = [
        Heading(place, name or f"column {place + 1}", not name, judge(column, header.row))
        for place, (name, column) in enumerate(zip(header.names, sheet.columns, strict=True))
    ]
    return [heading for heading in headings if not (heading.blank and heading.holds.empty)]


def _layout(roles: dict[str, Heading], rest: list[Heading], request: Request, where: str) -> Layout:
    if request.format.layout == "dates_across":
        raise InputError(f"{where} has no dates across its header. Correct {request.section}.layout.")
    if request.format.layout:
        return request.format.layout
    role, quantity, numbers = request.role("quantity"), roles.get("quantity"), unknown_numbers(rest)
    unsold = sum(heading.holds.empty and not is_known(heading.name) for heading in rest)
    if role is None or role.column is not None or not numbers or len(numbers) + unsold < 2 or "date" not in roles:
        return "long"
    grouped = "product_group" in roles or "article" in roles
    if quantity and not is_total_word(quantity.name) and (grouped or rank(quantity.name, "quantity") != 2):
        return "long"
    plain_names = not any(h.blank or (speaks_of_measure(h.name) and not names_a_total(h.name)) for h in numbers)
    if plain_names and not (quantity and not is_total_word(quantity.name)):
        if "store" not in roles and all(mentions(heading.name, "store") for heading in numbers):
            return "stores_across"
        if not grouped:
            return "groups_across"
    if grouped and "store" in roles:
        return "long"
    kind = "stores_across" if grouped else "groups_across"
    raise InputError(
        f"In {where}, the columns {listed(numbers)} hold numbers. If one column is the quantity, "
        f"{naming(role, [quantity] if quantity else numbers)}. If each is a {'store' if grouped else 'product group'}, "
        f"{request.advice('layout', quoted(kind))}."
    )


def _unnamed_quantity(
    roles: dict[str, Heading], rest: list[Heading], request: Request, where: str, journal: Journal
) -> dict[str, Heading]:
    role, numbers = request.role("quantity"), unknown_numbers(rest)
    if role is None or role.column == "" or not numbers:
        return {}
    alone = len(numbers) == 1 and set(roles) <= {"date"} and not any(is_known(h.name) and h.holds.text for h in rest)
    if not alone:
        raise InputError(
            f"{where} has no column with a usual name for the quantity, but {listed(numbers)} holds numbers. "
            f"To read one as the quantity, or to count each row as one sale, {naming(role, numbers, quoted(''))}."
        )
    journal.doubt("quantity_column", f"{listed(numbers)}, the only column of numbers, is read as the quantity.")
    return {"quantity": numbers[0]}

"""How a sheet is laid out: a row for each sale, or dates, groups or stores across the columns."""

from ....errors import InputError
from ....settings.files import Layout
from ...columns.contents import Heading
from ...columns.headers import is_known, mentions, rank, speaks_of_measure, words
from ...columns.questions import UndecidedError, answers, quoted
from ...columns.scoring import Choice, by_likeness, choose
from ..cells import Sheet, count_distinct
from ..journal import Journal
from ..request import Request
from .contents import day_identities, judge
from .header_row import Header, refuse_months_without_year
from .plan import Plan, refuse_twins
from .quantity import could_be_sales, find_quantity, unknown_numbers
from .roles import assign, listed, naming, offered
from .split_dates import with_whole_dates
from .totals import is_total_word, names_a_total
from .wide import dates_across, names_across

_ROWS_A_DATE = 1.5  # from so many on, dates repeat by design and not by a slip
_FAR_APART = 10_000  # no group sells so many times more than another that sells every day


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
    if request.format.layout == "dates_across" and request.is_sales:
        raise InputError(f"{sheet.where} has no dates across its header. Correct {request.section}.layout.")
    unnamed = role if (role := request.role("quantity")) and role.column is None else None
    roles = assign(sheet, headings, [role for role in request.roles if role is not unnamed], request.is_sales)
    rest = [heading for heading in headings if heading not in roles.values()]
    choice = choose([*rest, *(h for h in roles.values() if h.holds.text)], "quantity", "number") if unnamed else None
    layout = request.is_sales and (request.format.layout or (choice and _layout(sheet, roles, rest, choice, request)))
    if layout and layout != "long":
        return names_across(sheet, header, headings, layout, request, journal)
    if choice and unnamed and (quantity := find_quantity(choice, rest, roles, unnamed, sheet.where, journal)):
        roles["quantity"] = quantity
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


def _layout(sheet: Sheet, roles: dict[str, Heading], rest: list[Heading], choice: Choice, request: Request) -> Layout:
    role, ignored = request.role("quantity"), request.format.ignore
    numbers = could_be_sales(rest) if ignored is None else [h for h in unknown_numbers(rest) if h.name not in ignored]
    unsold = sum(heading.holds.empty and not is_known(heading.name) for heading in rest)
    if role is None or not numbers or len(numbers) + unsold < 2 or "date" not in roles:
        return "long"
    grouped = "product_group" in roles or "article" in roles
    named = [] if choice.guessed else [heading for heading in choice.best if not is_total_word(heading.name)]
    if named and (grouped or (rank(named[0].name, "quantity") or 0) < 3):
        return "long"
    are_lines = _are_lines(sheet, roles, rest, numbers, request)
    if choice.guessed and not choice.best[1:] and (grouped or are_lines):
        return "long"
    if not named and not are_lines and _are_names(numbers):
        if "store" not in roles and all(mentions(heading.name, "store") for heading in numbers):
            return "stores_across"
        if not grouped:
            return "groups_across"
    if grouped and ("store" in roles or are_lines):
        return "long"
    kind, names = "stores_across" if grouped else "groups_across", offered(choice.best or by_likeness(numbers))
    ways = answers(role.setting, *names), answers(f"{request.section}.layout", kind)
    raise UndecidedError(
        f"In {sheet.where}, the columns {listed(numbers)} hold numbers. To read one as the quantity, "
        f"{naming(role, names)}. If each is a {'store' if grouped else 'product group'}, "
        f"{request.advice('layout', quoted(kind))}.",
        ways[1] + ways[0] if _are_names(numbers) and not (named or are_lines) else ways[0] + ways[1],
    )


def _are_names(numbers: list[Heading]) -> bool:
    """As `Bread, Milk` and `Qty bread, Qty milk` are, and `Qty gross, Qty net` and `Sales, Temperature` are not."""
    measures = [h for h in numbers if speaks_of_measure(h.name) and not names_a_total(h.name)]
    shared = set.intersection(*(set(words(heading.name)) for heading in numbers))
    subjects = [" ".join(word for word in words(heading.name) if word not in shared) for heading in measures]
    of_one_measure = numbers[1:] and speaks_of_measure(" ".join(shared))
    qualified = any(
        mentions(subject, "sold line aside other on_hand ordered refunded reversal") for subject in subjects
    )
    return not any(h.blank for h in numbers) and (not measures or bool(of_one_measure and not qualified))


def _are_lines(
    sheet: Sheet, roles: dict[str, Heading], rest: list[Heading], numbers: list[Heading], request: Request
) -> bool:
    """Whether the rows are single sales: a column is never 0, and a day has several rows for no known reason."""
    never_0 = [h.holds.values for h in numbers if h.holds.filled > 0.9 and len(h.holds.values) and h.holds.values.all()]
    if not never_0:
        return False
    if max(own.min() for own in never_0) > _FAR_APART * min(abs(own).max() for own in never_0):
        return True
    date, one_store = roles["date"], any(role.name == "store" and role.column == "" for role in request.roles)
    receipts = any(h.is_identifier or mentions(h.name, "order") for h in rest if h not in numbers)
    reasons = [h for h in rest if not receipts and (not h.unknown or (one_store and h.holds.text))]
    column, hourly = sheet.columns[date.place], date.holds.match(r".*\d:[03]0(:00)?\b")
    keys = [sheet.columns[h.place].identities() for h in (*roles.values(), *reasons) if h is not date]
    keys.append(column.identities() if hourly else day_identities(column))
    rows = column.filled()
    return bool(rows.sum() >= _ROWS_A_DATE * count_distinct([key[rows] for key in keys], int(rows.sum())))

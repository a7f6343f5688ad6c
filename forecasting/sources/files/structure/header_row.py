"""Finding the header among the titles and remarks at the top of a sheet."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ....errors import InputError
from ...columns.headers import is_known, is_same, plain, rank
from ..cells import Sheet, shown
from ..request import Request, Role
from ..values.date_forms import MONTHS, is_written_date, looks_like_date
from ..values.numbers import is_missing, looks_like_number
from .two_rows import dates_and_measures

_SEARCHED_ROWS = 200
_SEARCHED_CELLS = 200_000


@dataclass(frozen=True)
class Header:
    row: int  # -1 if there is none
    names: list[str]
    dates_across: bool
    merit: tuple[bool, int]  # whether it has the dates, and how many of the roles it names
    measures: tuple[str, ...] = ()  # of each column under a date, where the header has two rows


def fits(name: str, role: Role) -> bool:
    return rank(name, role.name) is not None if role.column is None else is_same(name, role.column)


def find_header(sheet: Sheet, request: Request) -> Header:
    """The sheet has at least one filled cell."""
    places = np.flatnonzero(sheet.filled())[: min(_SEARCHED_ROWS, _SEARCHED_CELLS // len(sheet.columns))]
    if (given := request.format.header_row) is not None and sheet.first_row:
        if given > len(sheet):
            raise InputError(f"{sheet.where} has no row {given}. Correct {request.section}.header_row.")
        places = np.union1d(places[places >= given - 2], [given - 1]) if given else places
    rows = sheet.rows(places)
    if given == 0 and sheet.first_row:
        return _absent(sheet)
    chosen = (
        0 if not sheet.first_row else int(np.searchsorted(places, given - 1)) if given else _likeliest(rows, request)
    )
    if chosen is None:
        return _absent(sheet)
    if request.is_sales and request.format.layout in (None, "dates_across") and sheet.first_row:
        for upper in range(max(chosen - 1, 0), min(chosen + 1, len(rows) - 1)):
            if both := dates_and_measures(
                *([" ".join(cell.split()) for cell in row] for row in rows[upper : upper + 2])
            ):
                return Header(int(places[upper + 1]), both[0], True, _merit(both[0], True, request), tuple(both[1]))
    names, below = rows[chosen], rows[chosen + 1 : chosen + 6]
    across = _has_dates_across(names, below, request)
    if below and not across and _continues_header(names, below[0], request):
        names = [lower or upper for upper, lower in zip(names, below[0], strict=True)]
    return Header(
        int(places[chosen]), [" ".join(name.split()) for name in names], across, _merit(names, across, request)
    )


def _absent(sheet: Sheet) -> Header:
    return Header(-1, [""] * len(sheet.columns), False, (False, 0))


def _is_value(cell: str) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def _merit(cells: list[str], across: bool, request: Request) -> tuple[bool, int]:
    words = {cell for cell in cells if cell and len(cell) < 200}
    named = [role for role in request.roles if any(fits(word, role) for word in words)]
    if across:
        return True, 2 + sum(role.kind == "text" for role in named)
    return request.main_date in named, len(named)


def _likeliest(rows: list[list[str]], request: Request) -> int | None:
    filled = [sum(map(bool, row)) for row in rows]
    usual = max(Counter(filled).items(), key=lambda item: item[0] * item[1])[0]
    # A title may give the period as two dates, but then the true header follows.
    titles = next((at for at, row in enumerate(rows) if _is_long_header(row, request)), 0)
    best, best_merit = None, (0, 0)
    for place, row in enumerate(rows):
        across = place >= titles and _has_dates_across(row, rows[place + 1 : place + 6], request)
        dated, named = _merit(row, across, request)
        values = [cell for cell in row[:50] if _is_value(cell)]
        # Beside a column of dates, the headers may be article numbers.
        is_data = bool(values) and not (dated and not any(map(is_written_date, values)))
        if named and filled[place] >= min(2, usual) and (across or not is_data) and (named, filled[place]) > best_merit:
            best, best_merit = place, (named, filled[place])
    if best is not None:
        return best
    first = next((at for at, row in enumerate(rows) if filled[at] >= usual and any(map(_is_value, row))), 1)
    return first - 1 if first and not any(map(_is_value, rows[first - 1])) else None


def _is_long_header(cells: list[str], request: Request) -> bool:
    return sum(map(bool, cells)) > 1 and not any(map(_is_value, cells)) and _merit(cells, False, request)[0]


def _is_dated(cell: str) -> bool:
    return is_written_date(cell) or rank(cell, "date") == 0


def _has_dates_across(cells: list[str], below: list[list[str]], request: Request) -> bool:
    if not request.is_sales or request.format.layout not in (None, "dates_across"):
        return False
    dates = [place for place, cell in enumerate(cells) if cell and looks_like_date(cell)]
    others = [cell for cell in cells if cell and not looks_like_date(cell)]
    if not dates or any(map(looks_like_number, others[:1])):
        return False
    beneath = [row[place] for row in below for place in dates[:50] if not is_missing(row[place])]
    beneath = [cell for cell in beneath if not is_known(cell)]
    amounts = sum(looks_like_number(cell) and not is_written_date(cell) for cell in beneath)
    if any(
        is_written_date(row[place]) for row in below[:1] for place, cell in enumerate(cells[:50]) if _is_dated(cell)
    ):
        return False
    if not any(
        is_written_date(cells[place]) for place in dates
    ):  # serial numbers, or else quantities or article numbers
        steps = np.abs(np.diff([int(cells[place][:8].replace(",", ".").partition(".")[0]) for place in dates]))
        dated_rows = any(map(is_written_date, below[0])) if below else True
        if len(dates) < 2 or dated_rows or not 1 <= np.median(steps) <= 100:
            return False
    return 2 * amounts > len(beneath) and (len(dates) > 1 or any(map(is_known, others)))


def _continues_header(names: list[str], cells: list[str], request: Request) -> bool:
    """As where `Sales` stands above `Units` and `Revenue`."""
    date = request.main_date
    below_date = [cell for name, cell in zip(names, cells, strict=True) if date and fits(name, date)]
    return below_date == [""] and all(is_known(cell) for cell in cells if cell) and "" in names


def refuse_months_without_year(header: Header, where: str) -> None:
    months = [name for name in header.names if re.sub(r"[\d ]", "", plain(name)) in MONTHS or _is_day_and_month(name)]
    if len(months) >= 3:
        raise InputError(
            f"The headers of {where}, such as {shown(months[0])}, are dates without a year. "
            "Write them in full, as 2025-01-31 or Jan 2025."
        )


def _is_day_and_month(name: str) -> bool:
    return bool(re.fullmatch(r"\d\d?[-./]\d\d?\.?", name))

"""Which column plays which role."""

from dataclasses import dataclass

from ....errors import InputError
from ...checks.remarks import some
from ...columns.headers import MONEY, has_usual_names, is_among, is_known, match_headers, rank, speaks_of_measure
from ..cells import shown
from ..journal import Journal
from ..request import Role, advice, quoted
from .contents import Contents
from .header_row import fits


@dataclass(frozen=True)
class Heading:
    place: int
    name: str  # `column 3` where the header is blank
    blank: bool
    holds: Contents

    @property
    def unknown(self) -> bool:
        return not self.holds.empty and not is_known(self.name)


def listed(headings: list[Heading], limit: int = 8) -> str:
    return some([shown(heading.name) for heading in headings], shown=limit)


def naming(role: Role, headings: list[Heading], *more: str) -> str:
    """How the user says which column has the role."""
    if not role.setting:
        return f"give the right column the header {role.name!r}, and the others another"
    return advice(role.setting, *[quoted(heading.name) for heading in headings[:4]] or ["its header"], *more)


def assign(headings: list[Heading], roles: list[Role], where: str, journal: Journal) -> dict[str, Heading]:
    """The columns that the user named, then those that bear a usual name, then the only column of dates."""
    found = {role.name: _named(headings, role, where) for role in roles if role.column}
    taken = {heading for name, heading in found.items() if has_usual_names(name)}  # a filter shares its column
    for role in roles:
        free = [heading for heading in headings if heading not in taken]
        if role.name == "article" and "product_group" in found and not role.required:
            # Beside a group the article only tells rows apart, so `Item` and `SKU` need no choice.
            best = match_headers([heading.name for heading in free], role.name)
            free = [heading for heading in free if heading.name not in best[1:]]
        if role.column is None and (heading := _usual(free, role, where, journal)):
            found[role.name] = heading
            taken.add(heading)
    date = next((role for role in roles if role.kind == "date"), None)
    if date and date.column is None and date.name not in found:
        free = [heading for heading in headings if heading not in taken and heading.holds.dates]
        dated = [h for h in free if not h.holds.numbers] or [h for h in free if h.place == 0 and len(headings) > 1]
        if len(dated) > 1:
            raise _tie(date, dated, where)
        if date.required and not dated:  # the refusal of its first value says more than that of the whole file
            dated = [h for h in headings if h not in taken and h.holds.text and rank(h.name, date.name) is not None]
        if dated:
            found[date.name] = dated[0]
    return found


def _named(headings: list[Heading], role: Role, where: str) -> Heading:
    matching = [h for h in headings if h.name == role.column] or [h for h in headings if fits(h.name, role)]
    if not matching:
        unsplit = len(headings) == 1 and str(role.column) in headings[0].name
        wrong = "the format's separator" if unsplit else role.setting or "the config"
        raise InputError(f"{where} has no column {role.column!r}; it has {listed(headings, 20)}. Correct {wrong}.")
    if len(matching) > 1:
        raise _tie(role, matching, where)
    return matching[0]


def _usual(headings: list[Heading], role: Role, where: str, journal: Journal) -> Heading | None:
    ranks = {heading: place for heading in headings if (place := rank(heading.name, role.name)) is not None}
    suitable = {heading: place for heading, place in ranks.items() if _suits(heading.holds, role)}
    if not suitable and role.kind == "date":  # `Day` may hold weekdays, but under `Date` a wrong value is a fault
        ranks = {heading: place for heading, place in ranks.items() if place == 0}
    if not (ranks := suitable or ranks):
        return None
    best = [heading for heading, place in ranks.items() if place == min(ranks.values())]
    if role.name == "quantity":
        rivals = [h for h in headings if h.holds.numbers and h not in best and not is_among(h.name, MONEY)]
        if ranks[best[0]] > 0:
            best += [heading for heading in rivals if heading in ranks]
        if len(best) == 1:
            _doubt_quantity(best[0], rivals, role, journal)
    if len(best) > 1:
        raise _tie(role, best, where)
    return best[0]


def _suits(holds: Contents, role: Role) -> bool:
    return {"date": holds.dates, "number": holds.numbers, "text": not holds.empty}[role.kind]


def _doubt_quantity(chosen: Heading, others: list[Heading], role: Role, journal: Journal) -> None:
    if rivals := [h for h in others if speaks_of_measure(h.name) and rank(h.name, "price") is None]:
        journal.doubt(
            "quantity_column",
            f"{shown(chosen.name)} is read as the quantity, not {listed(rivals)}. "
            f"To choose another, {naming(role, rivals)}.",
        )


def _tie(role: Role, headings: list[Heading], where: str) -> InputError:
    if len({heading.name for heading in headings}) == 1:
        return InputError(f"{where} has {len(headings)} columns named {shown(headings[0].name)}. Rename all but one.")
    return InputError(
        f"In {where}, each of the columns {listed(headings)} could be the {role.name.replace('_', ' ')}. "
        f"To say which, {naming(role, headings)}."
    )

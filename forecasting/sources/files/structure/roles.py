"""Which column plays which role."""

from ....errors import InputError
from ...checks.remarks import some
from ...columns.contents import Heading
from ...columns.headers import has_usual_names
from ...columns.questions import MOST_OFFERED, UndecidedError, advice, answers, quoted
from ...columns.scoring import choose, name_columns
from ..cells import Sheet, count_distinct, shown
from ..request import KEYS, Role
from .contents import day_identities
from .header_row import fits


def listed(headings: list[Heading], limit: int = 8) -> str:
    return some([shown(heading.name) for heading in headings], shown=limit)


def offered(headings: list[Heading], *more: str) -> list[str]:
    return [*(heading.name for heading in headings[:MOST_OFFERED]), *more]


def naming(role: Role, names: list[str]) -> str:
    """How the user says which column has the role."""
    if not role.setting:
        return f"give the right column the header {role.name!r}, and the others another"
    return advice(role.setting, *map(quoted, names) if names else ["its header"])


def assign(sheet: Sheet, headings: list[Heading], roles: list[Role], of_sales: bool) -> dict[str, Heading]:
    """The columns that the user named, then those that bear a usual name, then those that are guessed."""
    found = {role.name: named(headings, role, sheet.where) for role in roles if role.column}
    wanted = {role.name: role for role in roles}
    open_roles = [role for role in roles if role.column is None]
    for guessing in (False, True):
        for role in (role for role in open_roles if role.name not in found):
            taken = {heading for name, heading in found.items() if has_usual_names(name)}  # a filter shares its column
            free = [heading for heading in headings if heading not in taken]
            if role.name == "article_name" and "article" in found:
                free = name_columns(free, found["article"])
            by_code = role.name == "article" and ("article_name" in wanted or (of_sales and "product_group" in found))
            choice = choose(free, role.name, role.kind, by_code)
            best = choice.best
            if choice.guessed:
                may_guess = guessing and (role.required or of_sales)
                best = [heading for heading in best if may_guess and _is_likely(heading, role, wanted, found, sheet)]
            # Beside a group the article only tells rows apart, so `Item` and `SKU` need no choice.
            if best[1:] and (role.required or role.name not in ("article", "article_name", "unit") or _is_group(found)):
                raise tie(role, best, sheet.where)
            found |= {role.name: best[0]} if best else {}
    return found


def _is_group(found: dict[str, Heading]) -> bool:
    """Whether the article stands in for the product group."""
    return not {"product_group", "article"} & set(found)


def _is_likely(heading: Heading, role: Role, wanted: dict[str, Role], found: dict[str, Heading], sheet: Sheet) -> bool:
    """An optional store, group or article is guessed only where it tells the rows of one day apart."""
    if role.required or role.name not in KEYS:
        return True
    if role.name == "article" and "product_group" in wanted and wanted["product_group"].column == "":
        return False
    keys = [sheet.columns[found[name].place].identities() for name in KEYS[: KEYS.index(role.name)] if name in found]
    column = sheet.columns[heading.place]
    rows = column.filled()
    if date := found.get("date"):
        keys.append(day_identities(sheet.columns[date.place]))
        rows &= sheet.columns[date.place].filled()
    elif heading.holds.numbers:
        return False
    keys, count = [key[rows] for key in keys], int(rows.sum())
    return count_distinct([*keys, column.identities()[rows]], count) > count_distinct(keys, count)


def named(headings: list[Heading], role: Role, where: str) -> Heading:
    matching = [h for h in headings if h.name == role.column] or [h for h in headings if fits(h.name, role)]
    if not matching:
        unsplit = len(headings) == 1 and str(role.column) in headings[0].name
        wrong = "the format's separator" if unsplit else role.setting or "the config"
        raise InputError(f"{where} has no column {role.column!r}; it has {listed(headings, 20)}. Correct {wrong}.")
    if len(matching) > 1:
        raise tie(role, matching, where)
    return matching[0]


def tie(role: Role, headings: list[Heading], where: str) -> InputError:
    if len({heading.name for heading in headings}) == 1:
        return InputError(f"{where} has {len(headings)} columns named {shown(headings[0].name)}. Rename all but one.")
    names = offered(headings)
    return UndecidedError(
        f"In {where}, each of the columns {listed(headings)} could be the {role.name.replace('_', ' ')}. "
        f"To say which, {naming(role, names)}.",
        answers(role.setting, *names),
    )

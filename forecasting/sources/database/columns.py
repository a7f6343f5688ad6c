"""Which column of a table plays which role."""

from dataclasses import replace
from difflib import get_close_matches

from ..checks.remarks import some
from ..columns.contents import Heading
from ..columns.headers import match_headers, rank
from ..columns.questions import MOST_OFFERED, UndecidedError, answers
from ..columns.scoring import by_likeness, choose, could_name_series, kind_of
from ..files import Role
from ..files.cells import Column
from ..files.structure.contents import judge
from .relations import Relation

_UNIX_TIME = r"1[0-8]\d{8}(\d{3}|\.\d+)?$"


def headings(relation: Relation) -> list[Heading]:
    """The sampled values, judged as a file's cells are."""
    rows = max(map(len, relation.sample.values()), default=0)
    judged = []
    for place, (header, values) in enumerate(relation.sample.items()):
        holds = judge(Column.of([*map(str, values), *[""] * (rows - len(values))]), -1)
        judged.append(Heading(place, header, False, replace(holds, dates=holds.dates or holds.match(_UNIX_TIME))))
    return judged


def likely_columns(relation: Relation, role: str, guess: bool = True) -> list[str]:
    """A sample may be empty or untypical, so the content only decides what the names leave open."""
    by_name = [role] if role in relation.headers else match_headers(relation.headers, role)
    if (len(by_name) == 1 and not (role == "quantity" and rank(by_name[0], role))) or not (by_name or guess):
        return by_name
    choice = choose(headings(relation), role, kind_of(role), by_code=role == "article")
    best = [heading.name for heading in choice.best if guess or not choice.guessed]
    return best if len(best) == 1 or not by_name else by_name


def article_code(relation: Relation) -> list[str]:
    """Where there is a code and a name, other tables refer to the code."""
    best = choose(headings(relation), "article", "text", by_code=True).best
    return [heading.name for heading in best] or likely_columns(relation, "article")


def find_column(relation: Relation, role: Role) -> str | None:
    """The column that the user named, or else the one that fits the role."""
    if role.column == "" and not role.required:
        return None
    found = named(relation, role.column) if role.column else likely_columns(relation, role.name, role.required)
    if len(found) == 1:
        return found[0]
    if not (found or role.column or role.required):
        return None
    where, noun = f"{relation.name} of {relation.database.name}", role.name.replace("_", " ")
    way_out = f"Name it in {role.setting}." if role.setting else f"Rename it to {role.name}."
    if found:
        message = f"In {where}, the {noun} could be {' or '.join(map(repr, found))}. {way_out}"
        raise UndecidedError(message, answers(role.setting, *found))
    others = [] if role.column else _stand_ins(relation, role)
    if role.name == "store" and others == [""]:  # one shop
        return None
    lacking = f"column {role.column!r}" if role.column else f"{role.name} column"
    meant = get_close_matches(role.column or role.name, relation.headers, n=1)
    hint = f"Did you mean {meant[0]!r}? " if meant else ""
    message = f"There is no {lacking} in {where}. It has {some(relation.headers, shown=30)}. {hint}{way_out}"
    raise UndecidedError(message, answers(role.setting, *sorted(others, key=lambda name: name not in meant)))


def _stand_ins(relation: Relation, role: Role) -> list[str]:
    """The columns that might have the role under another name, the likeliest first, and "" if none need have it."""
    table, kind = headings(relation), kind_of(role.name)
    if kind == "number":
        others = by_likeness([h for h in table if h.unknown and h.holds.numbers and not h.is_identifier])
    else:
        others = [h for h in table if kind == "text" and could_name_series(h)]
        others.sort(key=lambda heading: (not heading.holds.text, heading.holds.variety))
    articles = likely_columns(relation, "article")
    quantities = likely_columns(relation, "quantity") if kind == "text" else []
    names = [heading.name for heading in others if heading.name not in (*articles, *quantities)]
    names = (articles + names if role.name == "product_group" else names)[:MOST_OFFERED]
    return names + [""] * (role.setting.startswith("source.columns") and role.name not in ("date", "article"))


def named(relation: Relation, name: str) -> list[str]:
    headers = relation.headers
    return [name] if name in headers else [header for header in headers if header.casefold() == name.casefold()]

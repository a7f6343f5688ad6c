"""Which column of a table plays which role."""

from difflib import get_close_matches

from ...errors import InputError
from ..checks.remarks import some
from ..columns.headers import match_headers
from ..files import Role
from .relations import Relation


def find_column(relation: Relation, role: Role) -> str | None:
    """The column that the user named, or else the one that bears a usual name for the role."""
    if role.column == "" and not role.required:
        return None
    headers = relation.headers
    if role.column:
        found = named(relation, role.column)
    else:
        found = [role.name] if role.name in headers else match_headers(headers, role.name)
    if len(found) == 1:
        return found[0]
    if not (found or role.column or role.required):
        return None
    where, noun = f"{relation.name} of {relation.database.name}", role.name.replace("_", " ")
    way_out = f"Name it in {role.setting}." if role.setting else f"Rename it to {role.name}."
    if found:
        raise InputError(f"In {where}, the {noun} could be {' or '.join(map(repr, found))}. {way_out}")
    lacking = f"column {role.column!r}" if role.column else f"{role.name} column"
    meant = get_close_matches(role.column or role.name, headers, n=1)
    hint = f"Did you mean {meant[0]!r}? " if meant else ""
    raise InputError(f"There is no {lacking} in {where}. It has {some(headers, shown=30)}. {hint}{way_out}")


def named(relation: Relation, name: str) -> list[str]:
    headers = relation.headers
    return [name] if name in headers else [header for header in headers if header.casefold() == name.casefold()]

"""The names of stores and groups: asked for by a user, and shown to one."""

from collections.abc import Collection, Iterable
from difflib import SequenceMatcher

from .errors import InputError

_SUGGESTIONS = 3


def check_names(noun: str, wanted: Iterable[str], known: Collection[str]) -> None:
    """Refuse a name that is not known, and offer the nearest that are."""
    for name in wanted:
        if name not in known:
            nearest = ", ".join(f'"{other}"' for other in _nearest(name, known))
            raise InputError(f'There is no {noun} "{name}". The nearest names: {nearest}.')


def titled(noun: str, name: str) -> str:
    """A bare number would be lost among the figures of a sentence, so '17' becomes 'Store 17'."""
    return name if any(map(str.isalpha, name)) else f"{noun} {name}"


def _nearest(name: str, known: Iterable[str]) -> list[str]:
    typed = name.casefold()

    def distance(other: str) -> tuple[bool, float, str]:
        return typed not in other.casefold(), -SequenceMatcher(None, typed, other.casefold()).ratio(), other

    return sorted(set(known), key=distance)[:_SUGGESTIONS]

"""Pydantic's findings, put in the words of the config file."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from .root import Settings

Location = tuple[int | str, ...]


def explain(error: ValidationError, where: str) -> str:
    """One line a mistake. Values are never shown: one of them may be a password."""
    lines = list(dict.fromkeys(_line(found["type"], found["loc"], found["msg"]) for found in error.errors()))
    if len(lines) == 1:
        return f"Wrong setting{where}: {lines[0]}"
    return "\n  ".join([f"Wrong settings{where}:", *lines])


def _line(kind: str, location: Location, message: str) -> str:
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")
    if kind == "extra_forbidden":
        return f"there is no setting {name}. {_suggestion(location)}".strip()
    if kind == "missing":
        return f"{name} is missing."
    if kind == "model_type":
        return f"{name} should be a table of settings, such as [{name}]."
    message = message.removeprefix("Value error, ").replace("Input should", "it should").replace("valid tuple", "list")
    return f"{name}: {message}".removeprefix(": ").removesuffix(".") + "."


def _suggestion(location: Location) -> str:
    *section, key = (part for part in location if isinstance(part, str))
    known = list(_names(Settings, ()))
    siblings = [name[-1] for name in known if list(name[:-1]) == section]
    elsewhere = [".".join(name) for name in sorted(known, key=len) if name[-1] == key]
    if meant := get_close_matches(key, siblings, n=1, cutoff=0.75) or elsewhere or get_close_matches(key, siblings, 1):
        return f"Did you mean {meant[0]}?"
    return f"The settings there are: {', '.join(siblings)}." if siblings else ""


def _names(section: type[BaseModel], above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for key, field in section.model_fields.items():
        name = (*above, field.alias or key)
        yield name
        for inner in _sections_in(field.annotation):
            yield from _names(inner, name)


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)

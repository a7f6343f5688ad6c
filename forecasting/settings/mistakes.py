"""Pydantic's findings, put in the words of the config file."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from .base import Scoped
from .method import Method
from .root import Settings

Location = tuple[int | str, ...]


def explain(error: ValidationError, where: str, in_overrides: bool = False) -> str:
    """One line a mistake. Values are never shown: one of them may be a password."""
    lines = list(dict.fromkeys(_line(found, in_overrides) for found in error.errors()))
    if len(lines) == 1:
        return f"Wrong setting{where}: {lines[0]}"
    return "\n  ".join([f"Wrong settings{where}:", *lines])


def switches_as_numbers(given: Any, taken: Any, location: Location = ()) -> Iterator[str]:
    """The settings where pydantic took `true` for the number 1, or `false` for 0."""
    if isinstance(given, bool) and not isinstance(taken, bool):
        yield _dotted(location)
    elif isinstance(given, Mapping) and isinstance(taken, BaseModel):
        for key, value in given.items():
            yield from switches_as_numbers(value, getattr(taken, key, value), (*location, key))
    elif isinstance(given, list) and isinstance(taken, tuple):
        for place, pair in enumerate(zip(given, taken, strict=False)):
            yield from switches_as_numbers(*pair, (*location, place))


def setting_names(section: type[BaseModel] = Settings, above: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """Every key of the config file, with the tables above it."""
    for key, field in section.model_fields.items():
        name = (*above, field.alias or key)
        yield name
        for inner in _sections_in(field.annotation):
            yield from setting_names(inner, name)


def _line(found: Mapping[str, Any], in_overrides: bool) -> str:
    kind, location = found["type"], found["loc"]
    name = _dotted(("overrides", *location) if in_overrides and location[:1] != ("overrides",) else location)
    if kind == "extra_forbidden":
        return f"there is no setting {name}. {_suggestion(location, in_overrides)}".strip()
    if kind == "missing":
        return f"{name} is missing."
    if kind == "model_type":
        return f"{name} should be a table of settings, such as [{name}]."
    if kind == "tuple_type":
        form = f"of tables: write [[{name}]]" if isinstance(found["input"], dict) else "in square brackets"
        return f"{name} should be a list {form}."
    if kind.startswith("date_"):
        return f"{name} should be a date, written like 2025-01-31."
    message = found["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    return f"{name}: {message}".removeprefix(": ").removesuffix(".") + "."


def _dotted(location: Location) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def _suggestion(location: Location, in_overrides: bool) -> str:
    *above, key = (part for part in location if isinstance(part, str))
    key = key.lower()
    known = [*setting_names(Method), *setting_names(Scoped)] if in_overrides else list(setting_names())
    if in_overrides and not above and key in Settings.model_fields.keys() - Method.model_fields.keys():
        return f"{key} cannot differ from one series to the next."
    section = tuple(above)
    while section and section not in known:  # the last part may be the name of a store
        section = section[:-1]
    siblings = [name[-1] for name in known if name[:-1] == section]
    if section and (key,) in known and key not in siblings:
        return f"Move {key} above the first [table] of the file."
    elsewhere = [".".join(name) for name in sorted(known, key=len) if name[-1] == key]
    if meant := get_close_matches(key, siblings, n=1, cutoff=0.75) or elsewhere or get_close_matches(key, siblings, 1):
        return f"Did you mean {meant[0]}?"
    return f"The settings there are: {', '.join(siblings)}." if siblings else ""


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)

"""Settings from a config file, the environment and the command line."""

import json
import os
import re
import tomllib
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import reduce
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ..errors import InputError
from .method import merged
from .mistakes import explain, switches_as_numbers
from .root import Settings

_PREFIX = "SHELFCAST_"
_COLUMNS = f"{_PREFIX}SOURCE__COLUMNS__"  # an empty one says that there is no such column; any other is unset
# A variable may also bear the name of its flag.
_SHORT_NAMES = {"source": "source.url", "workers": "run.workers", "country": "calendar.country"}
_TOML_HINTS = {
    r"[“”„‘’]": "Use straight quotes.",
    r"[\xa0\u200b\ufeff]": "The line holds an invisible character: type it again.",
    r'"[^"]*\\': "Put a path with backslashes in single quotes.",
    r"= *(True|False|TRUE|FALSE)\b": "Write true and false in small letters.",
    r"= *\[? *(0\d|[^\W\d])": "Put text, and codes such as 007, in quotes.",
}


def load_settings(config: Path | None, flags: Mapping[str, Any]) -> Settings:
    """The file, under the environment, under `flags`: values by dotted name, where None means not given."""
    given = merged(_nested(_from_environment()), _nested(flags))
    if config is None:
        return settings_from(given)
    in_file = _read(config)
    where = f" in {config}" + (", the environment or the flags" if given else "")
    # Paths from outside the file are relative to the working folder, so they are made absolute first.
    anchored = _as_validated(given, _validate(merged(in_file, given), Path(), where))
    return _validate(merged(in_file, anchored), config.absolute().parent, where)


def salvage_settings(config: Path | None, flags: Mapping[str, Any], names: Sequence[str]) -> Settings:
    """Those of the named keys and sections that can still be read where `load_settings` fails."""
    kept: dict[str, Any] = {}
    layers = [(lambda: _read(config), config.absolute().parent)] if config else []
    for read, folder in [*layers, (lambda: _nested(_from_environment()), Path()), (lambda: _nested(flags), Path())]:
        with suppress(InputError):
            given = {name: value for name, value in read().items() if name in names}
            kept = merged(kept, _as_validated(given, _validate(given, folder, "")))
    return settings_from(kept)


def settings_in(config: Path) -> Settings:
    """The file alone, whatever the environment says."""
    return _validate(_read(config), config.absolute().parent, f" in {config}")


def settings_from(mapping: Mapping[str, Any]) -> Settings:
    """Settings from nested tables, as in the config file. The environment plays no part."""
    return _validate(mapping, Path(), "")


def _validate(mapping: Mapping[str, Any], folder: Path, where: str) -> Settings:
    # An override's mistakes come back under the names of the chain's own settings, so those are checked first.
    for keys, in_overrides in (({**mapping, "overrides": ()}, False), (mapping, True)):
        try:
            settings = Settings.model_validate(keys, context={"folder": folder})
        except ValidationError as error:
            raise InputError(explain(error, where, in_overrides)) from None
    if name := next(switches_as_numbers(mapping, settings), None):
        raise InputError(f"Wrong setting{where}: {name} should be a number, not true or false.")
    return settings


def _read(config: Path) -> dict[str, Any]:
    try:
        content = config.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the config {config}: {error.strerror}. `shelfcast init` writes one.") from None
    try:
        text = content.decode("utf-16" if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"The config {config} is not UTF-8 text, from line {line} on. Save it as UTF-8.") from None
    text = re.sub(r"\r\n?", "\n", text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"The config {config} is not valid TOML: {error}.{_toml_hint(text, str(error))}") from None


def _toml_hint(text: str, error: str) -> str:
    """The line itself is not shown, since it may hold a password."""
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
    return next((f" {hint}" for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line)), "")


def as_variables(flags: Mapping[str, Any]) -> dict[str, str]:
    """The environment that gives these settings to another process."""
    texts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in flags.items()}
    return {_PREFIX + name.upper().replace(".", "__"): text for name, text in texts.items()}


def _from_environment() -> dict[str, Any]:
    values = {}
    known = [*Settings.model_fields, *_SHORT_NAMES]
    for variable, text in sorted(os.environ.items()):
        if not variable.startswith(_PREFIX) or not (text or variable.startswith(_COLUMNS)):
            continue
        name = variable.removeprefix(_PREFIX).lower().replace("__", ".")
        section = name.partition(".")[0]
        if section in known:
            values[_SHORT_NAMES.get(name, name)] = decoded(text)
        # Any other variable may be the user's own, such as one that holds a password.
        elif meant := get_close_matches(section, known, n=1, cutoff=0.85):
            raise InputError(f"The variable {variable} names no setting. Did you mean {_PREFIX}{meant[0].upper()}?")
    return values


def decoded(text: str) -> Any:
    """Lists and tables are given as JSON; all else is left for pydantic to read."""
    try:
        return json.loads(text) if text.startswith(("[", "{")) else text
    except ValueError:
        return text


def _nested(values: Mapping[str, Any]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for name, value in values.items():
        if value is not None:
            tables = merged(tables, reduce(lambda inner, key: {key: inner}, reversed(name.split(".")), value))
    return tables


def _as_validated(given: Mapping[str, Any], section: BaseModel) -> dict[str, Any]:
    """The keys of `given`, with the values that `section` made of them."""
    values = {}
    for key, raw in given.items():
        value = getattr(section, key, raw)
        if isinstance(raw, dict):
            value = _as_validated(raw, value) if isinstance(value, BaseModel) else raw
        values[key] = value
    return values

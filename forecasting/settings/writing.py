"""A new config file, with a comment on each key."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from .source import SourceSettings, is_url

PASSWORD_VARIABLE = "SALES_PASSWORD"

_COMMENTS = {
    "source": "Where the sales are.",
    "source.password_env": "The environment variable that holds the password.",
    "source.frequency": "day, week or month.",
    "source.dated_by": "Whether a period bears the date of its first or its last day.",
    "source.columns": "The source's own name for each column.",
    "source.articles": "Which product group each article belongs to.",
    "source.format": "How the source is written, so that no run has to guess.",
    "source.filters": "Which rows count.",
    "prices": "Each article's price. Add planned ones, and they move the forecasts.",
    "stock": "What is on the shelf after the last day of sales.",
    "deliveries": "Orders that are still to come.",
    "terms": "How each article is supplied.",
}
_HINTS = {
    "timezone": '# timezone = "Europe/Berlin"  # Where the stores are: it decides when a day ends.',
    "frequency": '# frequency = "week"  # Sums daily sales up to weeks, or to months.',
}
_HEAD = """\
# Shelfcast's settings. Paths are relative to this file.
out = {out}  # The results folder.
# horizon = 40  # How many periods to forecast.
"""
_TERMS = """
# Orders need terms. These are for the whole chain.
# [terms]
# lead_days = 2
# order_weekdays = "mon, thu"
# service_level = 0.95
"""
_TAIL = """
[calendar]
# Public holidays improve the forecasts: name the country.
# country = "DE"
# subdivision = "BW"

# Promotions, prices or weather, past and planned.
# [[drivers]]
# url = "promotions.csv"

[schedule]
# cron = "0 3 * * *"
# timezone = "Europe/Berlin"
"""
_PASSWORD = re.compile(r"(?<=://)([^:/@]*):.*@")
_PASSWORD_OPTION = re.compile(r"(?i)(?<=[?&])(password|passwd)=[^&]*&?")
_EMBEDDED = re.compile(r"((?:sqlite|duckdb)(?:\+\w+)?:///)(.*)")


def config_text(
    source: SourceSettings, out: Path, folder: Path, articles: bool | None, sections: Mapping[str, Mapping[str, Any]]
) -> str:
    """The config for `source`, to be saved in `folder`. It holds no password. `articles` is None if it has none."""
    keys = source.model_dump(exclude_defaults=True)
    location = str(source.url)
    if embedded := _EMBEDDED.fullmatch(location):
        keys["url"] = embedded[1] + _relative(Path(embedded[2]), folder)
    elif not is_url(location):
        keys["url"] = _relative(Path(location), folder)
    elif (bare := _PASSWORD_OPTION.sub("", _PASSWORD.sub(r"\1@", location)).rstrip("?&")) != location:
        keys = {"url": bare, "password_env": source.password_env or PASSWORD_VARIABLE} | _without(keys, "url")
    hints = [hint for key, hint in _HINTS.items() if key not in keys]
    lines = [] if articles is None else [f"{'' if articles else '# '}articles = true  # Forecasts every article too."]
    lines += _table("source", keys, folder, hints)
    for name, own in sections.items():
        lines += _table(name, {**own, "url": keys["url"]} if "url" in own else own, folder, [])
    terms = _TERMS if "stock" in sections and "terms" not in sections else ""
    return _HEAD.format(out=_value(out, folder)) + "\n".join(lines) + "\n" + terms + _TAIL


def _without(keys: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key != name}


def _table(name: str, keys: Mapping[str, Any], folder: Path, hints: list[str]) -> Iterator[str]:
    yield f"\n[{name}]{_comment(name)}"
    inner = {key: value for key, value in keys.items() if isinstance(value, dict)}
    for key, value in keys.items():
        if key not in inner:
            yield f"{_key(key)} = {_value(value, folder)}{_comment(f'{name}.{key}')}"
    yield from hints
    for key, value in inner.items():
        yield from _table(f"{name}.{key}", value, folder, [])


def _comment(name: str) -> str:
    return f"  # {_COMMENTS[name]}" if name in _COMMENTS else ""


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _text(key)


def _value(value: Any, folder: Path) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(inner, folder)}" for key, inner in value.items()) + " }"
    if isinstance(value, tuple | list):
        return f"[{', '.join(_value(inner, folder) for inner in value)}]"
    if isinstance(value, Path):
        return _text(_relative(value, folder))
    return _text(value) if isinstance(value, str) else json.dumps(value)


def _text(text: str) -> str:
    """JSON's strings are TOML's, but for one character. A query keeps its lines."""
    if text.startswith("SELECT") and "'''" not in text and all(map(str.isprintable, text.split("\n"))):
        return f"'''\n{text}\n'''"
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _relative(path: Path, folder: Path) -> str:
    """What lies in the config's folder moves with it."""
    path, folder = Path(os.path.normpath(path)), Path(os.path.normpath(folder))
    text = (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
    return f"./{text}" if text.startswith("~") else text

"""The settings that a backtest compares."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..redaction import redacted
from ..settings import Method, Settings
from ..settings.method import Override

_COMPARABLE = (*Method.model_fields, "calendar", "drivers", "interventions", "overrides")
_LONE_WORD = re.compile(r"(?<=[=\[,])\s*(?!(?:true|false)\b)([A-Za-z_][\w-]*)\s*(?=[,\]}]|$)")

Loader = Callable[[Mapping[str, Any]], Settings]
"""Gives the user's settings with some changes laid over them."""


@dataclass(frozen=True)
class Variant:
    name: str
    settings: Settings


def list_variants(load: Loader, models: Sequence[str], comparisons: Sequence[str]) -> list[Variant]:
    """Each model, or the configured one: as it is, and with each comparison's changes."""
    variants = {}
    for model in [{"model": name} for name in models] or [{}]:
        for text in ["", *comparisons]:
            changes = _changes(text) if text else {}
            settings = _for_every_series(load(model | changes), model | changes)
            name = ", ".join(filter(None, ["" if "model" in changes else settings.model, redacted(text.strip())]))
            variants[name] = Variant(name, settings)
    return list(variants.values())


def _changes(text: str) -> dict[str, Any]:
    """The inside of a TOML inline table. Lone words need no quotes, since shells take them off."""
    changes = _inline_table(text) or _inline_table(_LONE_WORD.sub(r"'\1'", text))
    if not changes:
        raise InputError(
            f"Cannot read --compare {text}. Give a setting and its value, as in smoothing.window=10, "
            "or several, as in 'model=core, trends.families=[linear, power]'."
        )
    if fixed := [name for name in changes if name in Settings.model_fields and name not in _COMPARABLE]:
        raise InputError(f"All variants of a backtest share {fixed[0]}. --compare may set: {', '.join(_COMPARABLE)}.")
    return changes


def _inline_table(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(f"table = {{{text}}}")["table"]
    except tomllib.TOMLDecodeError:
        return {}


def _for_every_series(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """The changes come after the config's overrides, or some series would not get the variant that is named."""
    of_method = {key: value for key, value in changes.items() if key in Method.model_fields}
    if not (of_method and settings.overrides):
        return settings
    return settings.model_copy(update={"overrides": (*settings.overrides, Override.model_validate(of_method))})

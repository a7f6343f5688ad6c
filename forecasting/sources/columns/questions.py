"""Doubts that the user can settle, each with its possible answers."""

import json
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ..chain import Note

Answer = Mapping[str, Any]
"""Settings by their dotted names."""

MOST_OFFERED = 6  # answers to one question
COLUMN_FLAGS = {
    f"source.columns.{role}": f"--{role.removeprefix('product_')}-column"
    for role in ("date", "store", "product_group", "article", "quantity")
}


class UndecidedError(InputError):
    """The reading cannot go on without one of these answers. The likeliest comes first."""

    def __init__(self, message: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(message)
        self.answers = tuple(answers)


@dataclass(frozen=True)
class Question(Note):
    """The reading went on, and one of these answers would change it."""

    answers: tuple[Answer, ...] = field(default=(), compare=False)


def answers(setting: str, *values: object) -> list[Answer]:
    return [{setting: value} for value in values] if setting and "[" not in setting else []


def undecided(doubt: str, setting: str, *values: object, purpose: str = "say which") -> UndecidedError:
    return UndecidedError(f"{doubt} To {purpose}, {advice(setting, *map(quoted, values))}.", answers(setting, *values))


def advice(setting: str, *values: str) -> str:
    """How to settle a doubt, with the values written as TOML."""
    in_config = f"set {setting} to {' or '.join(values)} in the config"
    if "[" in setting:  # only a config can name one of a list
        return in_config
    variable = f"SHELFCAST_{setting.upper().replace('.', '__')}"
    return f"{in_config} (or with {COLUMN_FLAGS.get(setting, '--set')}, or the variable {variable})"


def quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def as_flags(answer: Answer) -> list[str]:
    """The words of a command line that give this answer."""
    words = []
    for setting, value in answer.items():
        text = value if isinstance(value, str) else quoted(value)
        flag, text = (COLUMN_FLAGS[setting], text) if setting in COLUMN_FLAGS else ("--set", f"{setting}={text}")
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def offered_as_flags(offers: Sequence[Answer]) -> str:
    return "".join(f"\n    {shlex.join(as_flags(answer))}" for answer in offers)


def described(note: Note) -> str:
    return note.message + offered_as_flags(note.answers if isinstance(note, Question) else ())


def doubt_in(message: str) -> str:
    """Without the advice on settings, for where the answers can simply be chosen."""
    return re.split(r"(?<=\.) (?:To|If that is|Name it in|Leave such) ", message)[0]


def in_words(answer: Answer) -> str:
    def one(setting: str, value: object) -> str:
        name = setting.rpartition(".")[2].replace("_", " ")
        return f"no {name} column" if value == "" else f"{name}: {value if isinstance(value, str) else quoted(value)}"

    shown = {setting: value for setting, value in answer.items() if value != "" or ".columns." in setting}
    return "; ".join(one(*pair) for pair in shown.items()) or "leave it so"

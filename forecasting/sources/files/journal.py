"""What the reader understood and doubted on its way, gathered over all files."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...arrays import Ints
from ...formats import counted
from ..chain import Note
from ..checks.remarks import some
from ..columns.questions import Answer, Question
from .cells import Sheet

_NOTES_OF_A_KIND = 5


@dataclass
class Journal:
    _facts: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    _settings: dict[str, set[Any]] = field(default_factory=lambda: defaultdict(set))
    _notes: dict[str, dict[str, Sequence[Answer]]] = field(default_factory=lambda: defaultdict(dict))
    _left_out: Counter[str] = field(default_factory=Counter)
    _first_left_out: dict[str, str] = field(default_factory=dict)

    def say(self, topic: str, fact: str, example: str = "") -> None:
        """A fact that several files share is said once, with the first one's example."""
        self._facts[topic].setdefault(fact, f"{fact} ({example})" if example else fact)

    def settle(self, key: str, value: object) -> None:
        """Record the value of a format setting that one file was read with."""
        self._settings[key].add(value)

    def doubt(self, kind: str, message: str, answers: Sequence[Answer] = ()) -> None:
        self._notes[kind][message] = answers

    def leave_out(self, reason: str, sheet: Sheet, rows: Ints) -> None:
        if len(rows):
            self._left_out[reason] += len(rows)
            self._first_left_out.setdefault(reason, sheet.place(rows[0]))

    def lines(self) -> tuple[str, ...]:
        facts = [f"{topic}: {some(list(facts.values()), shown=12)}" for topic, facts in self._facts.items()]
        left_out = [
            f"Left out, {reason}: {counted(count, 'row')} ({'first: ' * (count > 1)}{self._first_left_out[reason]})"
            for reason, count in self._left_out.items()
        ]
        return (*facts, *(left_out or ["Left out: no rows"]))

    def agreed(self) -> dict[str, Any]:
        """The settings that hold for every file."""
        return {key: next(iter(values)) for key, values in self._settings.items() if len(values) == 1}

    def notes(self) -> tuple[Note, ...]:
        notes: list[Note] = []
        for kind, messages in self._notes.items():
            first = list(messages)[:_NOTES_OF_A_KIND]
            if rest := len(messages) - len(first):
                first[-1] += f" ({rest:,} more like this.)"
            notes += [
                Question(kind, message, answers=tuple(answers)) if answers else Note(kind, message)
                for message, answers in zip(first, messages.values(), strict=False)
            ]
        return tuple(notes)

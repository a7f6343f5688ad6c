"""Asking once. A reading stops at its first doubt, so the others are found by trying the likeliest answer to each."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ...errors import InputError
from ...settings import Settings
from ..columns.questions import Answer, UndecidedError, as_flags, offered_as_flags
from ..locations import is_database

T = TypeVar("T")

_MOST_QUESTIONS = 12  # each costs one more reading


class OpenQuestionsError(InputError):
    """`flags` give the likeliest answers."""

    def __init__(self, message: str, flags: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.flags = tuple(flags)


def answered(
    read: Callable[[Settings], T],
    load: Callable[[Answer], Settings],
    given: dict[str, Any],
    answer: Callable[[UndecidedError], Answer],
) -> T:
    """Reads until no doubt stops it. `given` gathers the answers."""
    for _ in range(_MOST_QUESTIONS):
        settings = load(given)
        try:
            return read(settings)
        except UndecidedError as error:
            error.answers = tuple(_added(own, settings) for own in error.answers if not own.keys() <= given.keys())
            if not error.answers:
                raise
            given |= answer(error)
    return read(load(given))


def _added(answer: Answer, settings: Settings) -> Answer:
    """A filter joins those that the user has."""
    own = [rule.model_dump(exclude_defaults=True) for rule in settings.source.filters]
    return {key: [*own, *value] if key == "source.filters" else value for key, value in answer.items()}


def all_questions(
    first: UndecidedError, describe: Callable[[Settings], list[str]], load: Callable[[Answer], Settings]
) -> InputError:
    """One error with every doubt, and with what `describe` says of the source under the likeliest answers."""
    asked: list[UndecidedError] = []
    given: dict[str, Any] = {}

    def read(settings: Settings) -> list[str]:
        if not asked:
            raise first
        return describe(settings)

    def likeliest(question: UndecidedError) -> Answer:
        asked.append(question)
        return question.answers[0]

    try:
        outcome = [
            "With the first answer to each, the source is read like this:",
            *answered(read, load, given, likeliest),
        ]
    except InputError as error:
        if len(asked) < 2 and (not asked or str(error) == str(first)):
            return first
        outcome, given = ["With the first answer to each, it stops here:", str(error)], {}
    if len(asked) == 1 and is_database(str(load({}).source.url)):  # its operator's log keeps one line an error
        return OpenQuestionsError(str(first), as_flags(given))
    listed = [f"{number}. {question}{offered_as_flags(question.answers)}" for number, question in enumerate(asked, 1)]
    head = "One question is open." if len(asked) == 1 else f"{len(asked)} questions are open."
    return OpenQuestionsError("\n\n".join([head, *listed, "\n  ".join(outcome)]), as_flags(given))

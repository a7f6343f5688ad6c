"""The doubts about a source: all in one message, or one by one at a terminal."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from forecasting.errors import InputError

from ..terminal import say

if TYPE_CHECKING:
    from forecasting.settings import Settings
    from forecasting.sources.columns.questions import Answer


@contextmanager
def asking_once(
    config: Path | None, flags: Mapping[str, Any], describe: Callable[["Settings"], list[str]] | None = None
) -> Iterator[None]:
    """Turns the first doubt that stops a command into an error with all of them."""
    try:
        yield
    except InputError as error:
        from forecasting.settings.loading import load_settings
        from forecasting.sources.columns.questions import UndecidedError
        from forecasting.sources.survey.asking import all_questions
        from forecasting.sources.survey.overview import description

        if not isinstance(error, UndecidedError):
            raise
        raise all_questions(
            error, describe or description, lambda given: load_settings(config, {**flags, **given})
        ) from None


def at_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


def ask(doubt: str, answers: Sequence["Answer"]) -> "Answer":
    """An empty answer stands for leaving things as they are."""
    from forecasting.sources.columns.questions import in_words

    say(f"\n{doubt}")
    choices = {str(number): answer for number, answer in enumerate(answers, 1)}
    for number, answer in choices.items():
        say(f"  {number}. {in_words(answer)}")
    while True:
        try:
            typed = input("Which one? [1] ").strip() or "1"
        except EOFError:
            raise InputError("The question was not answered, and no config was written.") from None
        if typed in choices:
            return choices[typed]
        say(f"Type a number from 1 to {len(choices)}.")

"""What the steps of the core method share: the segment, and a way to fail alone."""

from collections.abc import Callable
from typing import NamedTuple, ParamSpec, TypeVar

from ..analysis.checks import reason_for

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Segment(NamedTuple):
    number: int  # 0 for the whole history
    start: int
    stop: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def length(self) -> int:
        return self.stop - self.start


def attempt(step: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result | str:
    """The step's result, or the reason why it has none."""
    try:
        return step(*args, **kwargs)
    except Exception as error:  # one failing fit never costs the others
        return reason_for(error)


class Steps:
    """Runs the steps whose own table has no place for a reason, and keeps the reasons."""

    def __init__(self) -> None:
        self.failed: dict[str, str] = {}

    def run(
        self,
        name: str,
        stand_in: Result,
        step: Callable[Arguments, Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        try:
            return step(*args, **kwargs)
        except Exception as error:
            self.failed[name] = reason_for(error)
            return stand_in

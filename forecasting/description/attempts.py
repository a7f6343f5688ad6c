"""A way for a step of the core method to fail alone."""

from collections.abc import Callable

from ..analysis.checks import Arguments, Result, reason_for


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

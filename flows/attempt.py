"""However a run ends without forecasts, it leaves one notice and one row in the table runs."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from forecasting.errors import ShelfcastError
from forecasting.settings import Settings
from forecasting.warehouse.runs import Run

from .failures import explained
from .notices import Notice, notify
from .request import Request
from .stopping import stop_reason, stoppable
from .terminal import complain

Announce = Callable[[Settings, Notice], None]


@contextmanager
def attempt(settings: Settings, request: Request, announce: Announce = notify) -> Iterator[Run]:
    run = Run(settings, request.as_of, request.stores, request.groups)
    turn, reported = threading.Lock(), threading.Event()  # the run and its watchdog may both come to report

    def report(reason: str) -> None:
        with turn:
            if not reported.is_set():
                reported.set()
                report_failure(run, reason, announce)

    def last_words(reason: str) -> None:
        report(reason)
        complain(reason)

    with stoppable(settings.run.timeout, last_words):
        try:
            yield run
        except BaseException as error:
            report(explained(error))
            if reason := stop_reason():
                raise ShelfcastError(reason) from None
            raise


def report_failure(run: Run, reason: str, announce: Announce = notify) -> None:
    from forecasting.warehouse.unfinished import leave_failure  # a run starts its first worker before DuckDB loads

    try:
        announce(run.settings, Notice("failure", reason))
    finally:
        leave_failure(run, reason)

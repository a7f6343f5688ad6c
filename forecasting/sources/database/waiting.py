"""Waiting for a database: never for ever, not in silence, and leaving no query behind on the server."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

import sqlalchemy as sa

T = TypeVar("T")

FIRST_WORD = 5.0  # seconds of waiting before it is spoken of
_LATER_WORDS = 60.0
_SECONDS_TO_CANCEL = 5.0  # a server that takes longer is left to its own limit
_CANCEL_AGAIN = 0.1  # seconds; a cancel that falls between two statements is lost

log = logging.getLogger(__name__)


class Attempt(Generic[T]):
    """One piece of work on a connection of its own. It runs in a thread, since a driver's wait cannot be broken off."""

    def __init__(self, engine: sa.Engine, work: Callable[[sa.Connection], T]) -> None:
        self.connected = False
        self._engine, self._work = engine, work
        self._outcome: Future[T] = Future()
        self._given_up = False
        self._driver: Any = None
        self._cursor: Any = None

    def result(self, what: str, deadline: float) -> T:
        """Raises `TimeoutError` at the deadline, a reading of `time.monotonic`."""
        start, patience = time.monotonic(), FIRST_WORD
        try:
            with _stoppable():
                threading.Thread(target=self._run, daemon=True).start()
                while not wait([self._outcome], min(patience, max(deadline - time.monotonic(), 0))).done:
                    if time.monotonic() >= deadline:
                        raise TimeoutError
                    seconds, patience = time.monotonic() - start, _LATER_WORDS
                    log.warning("Waiting for %s, %.0f s so far. It may be large, or locked.", what, seconds)
        except BaseException:
            self._give_up()
            raise
        return self._outcome.result()

    def _run(self) -> None:
        try:
            with self._engine.connect() as connection:
                self.connected, self._driver = True, connection.connection.dbapi_connection
                sa.event.listen(connection, "before_cursor_execute", self._before_statement)
                value = self._work(connection)
            self._outcome.set_result(value)
        except BaseException as error:
            self._outcome.set_exception(error)

    def _before_statement(self, _: sa.Connection, cursor: Any, *__: Any) -> None:
        self._cursor = cursor
        if self._given_up:
            raise TimeoutError

    def _give_up(self) -> None:
        self._given_up = True
        threading.Thread(target=self._cancel, daemon=True).start()  # a frozen server would not answer this either
        wait([self._outcome], _SECONDS_TO_CANCEL if self.connected else 0)

    def _cancel(self) -> None:
        end = time.monotonic() + _SECONDS_TO_CANCEL
        while self.connected and time.monotonic() < end:
            with suppress(Exception):  # the work may have ended meanwhile, and closed its connection
                if self._engine.dialect.name in ("mysql", "mariadb"):
                    with self._engine.connect() as other:
                        other.exec_driver_sql(f"KILL QUERY {int(self._driver.thread_id())}")
                elif names := [name for name in ("cancel_safe", "cancel", "interrupt") if hasattr(self._driver, name)]:
                    getattr(self._driver, names[0])()
                else:
                    self._cursor.cancel()  # as in ODBC
            if wait([self._outcome], _CANCEL_AGAIN).done:
                return


@contextmanager
def _stoppable() -> Iterator[None]:
    """Unless the program handles it, SIGTERM would end the process and leave the query running."""
    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

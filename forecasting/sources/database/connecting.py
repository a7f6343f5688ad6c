"""Work on a database that tries again when the connection drops, and otherwise fails in words."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from time import sleep
from typing import TypeVar

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from ...errors import InputError, ShelfcastError
from ...settings.source import without_password
from .engines import read_only_engine, source_url

T = TypeVar("T")

FIRST_WAIT = 1.0  # seconds; each further wait is twice as long
# A port that has never answered is more likely mistyped than restarting.
_RETRIES_IF_NEVER_REACHED = 2

# The drivers give no error code for most failures to connect, so their words have to do.
_DROPPED = re.compile(
    r"closed the connection|connection (is |was |has been )?(closed|lost|reset|killed)|lost connection|gone away"
    r"|terminating connection|consuming input failed|SSL SYSCALL|unexpected eof|broken pipe|conflict with recovery"
    r"|system is (starting|shutting|in recovery|not yet)|shutdown in progress|too many (clients|connections)"
    r"|database is locked|could not set lock",
    re.IGNORECASE,
)
_REFUSED = re.compile(r"connection refused", re.IGNORECASE)
_NO_ROUTE = re.compile(r"can't connect|timeout expired|timed out|unreachable|is the server running", re.IGNORECASE)
_LOGIN = re.compile(r"authentication failed|no password supplied|access denied for user .*password", re.IGNORECASE)

log = logging.getLogger(__name__)


class QueryError(InputError):
    """The database was reached, and refused a statement."""


@dataclass
class Database:
    engine: sa.Engine
    name: str  # without the password
    retries: int
    scratch: Path
    reached: bool = False

    def run(self, work: Callable[[sa.Connection], T]) -> T:
        """`work` starts afresh on a new connection after each drop, so it must be safe to repeat."""
        driver_error = self.engine.dialect.loaded_dbapi.Error
        for attempt in count():
            connected = False
            try:
                with self.engine.connect() as connection:
                    self.reached = connected = True
                    return work(connection)
            except (DBAPIError, driver_error) as error:
                reason = self._reason(error)
                dropped = getattr(error, "connection_invalidated", False) or bool(_DROPPED.search(reason))
            if attempt >= self._retries_for(reason, dropped, connected):
                raise self._failure(reason, dropped, connected, attempt)
            wait = FIRST_WAIT * 2**attempt
            level = logging.WARNING if self.reached or dropped else logging.INFO  # a typo gets one message
            log.log(level, "Cannot read %s just now (%s). Trying again in %g s.", self.name, reason, wait)
            sleep(wait)
        raise AssertionError

    def _retries_for(self, reason: str, dropped: bool, connected: bool) -> int:
        if dropped or (self.reached and not connected and _NO_ROUTE.search(reason)):
            return self.retries
        return min(self.retries, _RETRIES_IF_NEVER_REACHED) if not connected and _REFUSED.search(reason) else 0

    def _failure(self, reason: str, dropped: bool, connected: bool, attempt: int) -> ShelfcastError:
        if _LOGIN.search(reason):
            return InputError(
                f"{self.name} refused the user name or password: {reason}. The password is read from the "
                "environment variable that source.password_env names."
            )
        if dropped or (self.reached and not connected):
            return ShelfcastError(
                f"Gave up on {self.name} at attempt {attempt + 1}: {reason}. Nothing was changed. "
                "Run again when the database is back, or raise source.retries."
            )
        if connected:
            return QueryError(f"Cannot read {self.name}: {reason}.")
        return InputError(f"Cannot connect to {self.name}: {reason}. Check the source, and that the database is up.")

    def _reason(self, error: BaseException) -> str:
        """The driver's own words, on one line, without the statement or the password."""
        cause = getattr(error, "orig", None) or error
        text = str(cause.args[-1] if cause.args else cause)
        text = " ".join(re.split(r"\n\s*LINE \d+:|\nMultiple connection attempts", text)[0].split()).rstrip(".!?")
        password = self.engine.url.password
        return re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "***", text) if password else text


def open_database(location: str, password_env: str | None, retries: int, scratch: Path, timeout: float = 0) -> Database:
    """No connection is held between two pieces of work, so there is nothing to close."""
    engine = read_only_engine(source_url(location, password_env), scratch)
    return Database(engine, without_password(location), retries, scratch)

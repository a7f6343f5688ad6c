"""Work on a database that tries again when the connection drops, and otherwise fails in words."""

import logging
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from time import monotonic, sleep
from typing import TypeVar

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from ...errors import InputError, ShelfcastError
from ...settings.source import without_password
from .engines import read_only_engine, source_url
from .waiting import Attempt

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
    timeout: float  # seconds for one piece of work, all its attempts included
    reached: bool = False

    def run(self, work: Callable[[sa.Connection], T], subject: str | None = None) -> T:
        """`work` starts afresh on a new connection after each drop, so it must be safe to repeat."""
        driver_error, deadline = self.engine.dialect.loaded_dbapi.Error, monotonic() + self.timeout
        what = f"{subject} of {self.name}" if subject else self.name
        for number in count():
            attempt = Attempt(self.engine, work)
            try:
                return attempt.result(what, deadline)
            except TimeoutError:
                if monotonic() < deadline:  # someone else's limit
                    raise
                break
            except (DBAPIError, driver_error) as error:
                reason = self._reason(error)
                dropped = getattr(error, "connection_invalidated", False) or bool(_DROPPED.search(reason))
            finally:
                self.reached |= attempt.connected
            if number >= self._retries_for(reason, dropped, attempt.connected):
                raise self._failure(reason, dropped, attempt.connected, number)
            wait = FIRST_WAIT * 2**number
            if monotonic() + wait >= deadline and (self.reached or dropped):
                break
            level = logging.WARNING if self.reached or dropped else logging.INFO  # a typo gets one message
            log.log(level, "Cannot read %s just now (%s). Trying again in %g s.", self.name, reason, wait)
            sleep(wait)
        raise ShelfcastError(
            f"Gave up on {what}, which did not answer within source.timeout, {self.timeout:g} s. Nothing was changed. "
            "See whether another program holds a lock on it or, if it needs that long, raise source.timeout."
        )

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
    engine = read_only_engine(source_url(location, password_env), scratch, timeout)
    return Database(engine, without_password(location), retries, scratch, timeout or math.inf)

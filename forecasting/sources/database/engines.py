"""From a source's settings to a read-only engine."""

import math
import os
import sqlite3
import sys
from difflib import get_close_matches
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, NoSuchModuleError

from ...errors import InputError
from ...settings.source import is_url, without_password
from ..locations import embedded_kind
from ..workspace.scratch import duckdb_limits

_EXAMPLE = "postgresql://user@host:5432/database"
_DEFAULT_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mariadb": "mariadb+pymysql",
    "mysql": "mysql+pymysql",
}
_EXTRAS = {"psycopg": ("postgres", "psycopg[binary]"), "pymysql": ("mariadb", "pymysql")}
_CONNECT_SECONDS = 10
_SQLITE_LOCK_SECONDS = 5  # then the attempt fails, and the next follows a pause
_GRACE_SECONDS = 2  # the server's own limit is for when we have been killed, so ours must come first
_ORACLE_SESSION = """ALTER SESSION SET NLS_NUMERIC_CHARACTERS = '.,' NLS_COMP = BINARY
    NLS_DATE_FORMAT = 'YYYY-MM-DD HH24:MI:SS' NLS_TIMESTAMP_FORMAT = 'YYYY-MM-DD HH24:MI:SS'
    NLS_TIMESTAMP_TZ_FORMAT = 'YYYY-MM-DD HH24:MI:SSTZH:TZM'"""


def source_url(location: str, password_env: str | None) -> sa.URL:
    if not is_url(location):
        return sa.URL.create(embedded_kind(Path(location)) or "sqlite", database=str(location))
    try:
        url = sa.make_url(str(location))
    except (ArgumentError, ValueError):
        raise InputError(f"{without_password(location)} is not a database URL. Write it like {_EXAMPLE}.") from None
    if url.password is not None and "@" in f"{url.host}{url.database}":
        raise InputError(
            f"The password in {without_password(location)} holds an @. Write it as %40, or better, "
            "put the password in an environment variable and name that in source.password_env."
        )
    if password_env:
        if password_env not in os.environ:
            raise InputError(f"password_env names the variable {password_env}, which is not set. Export it first.")
        url = url.set(password=os.environ[password_env])
    return url.set(drivername=_DEFAULT_DRIVERS.get(url.drivername, url.drivername))


def read_only_engine(url: sa.URL, scratch: Path, timeout: float) -> sa.Engine:
    backend, limit = url.get_backend_name(), math.ceil(timeout + _GRACE_SECONDS) if timeout else 0
    if backend == "sqlite":
        uri = f"{_existing_file(url).as_uri()}?mode=ro"
        seconds = min(_SQLITE_LOCK_SECONDS, limit or math.inf)
        return _engine(sa.make_url("sqlite://"), {"creator": lambda: sqlite3.connect(uri, timeout=seconds, uri=True)})
    if backend == "duckdb":
        options = {"read_only": True, "config": duckdb_limits(scratch / "source")}
        return _engine(url.set(database=str(_existing_file(url))), {"connect_args": options})
    if backend == "postgresql":
        libpq = url.drivername.endswith(("psycopg", "psycopg2"))
        patience = {"connect_timeout": _CONNECT_SECONDS, "keepalives_idle": 30} if libpq else {}
        engine = _engine(_with_defaults(url, patience), {"execution_options": {"postgresql_readonly": True}})
        sa.event.listen(engine, "begin", partial(_prepare_postgres, limit))
        return engine
    if backend in ("mysql", "mariadb"):
        engine = _engine(_with_defaults(url, {"connect_timeout": _CONNECT_SECONDS, "charset": "utf8mb4"}), {})
        sa.event.listen(engine, "engine_connect", partial(_prepare_mysql, limit))
        sa.event.listen(engine, "handle_error", _abandon_answer)
        return engine
    engine = _engine(url, {})
    if backend == "oracle":  # it would write numbers and dates as is usual in the user's country
        sa.event.listen(engine, "engine_connect", lambda connection: connection.exec_driver_sql(_ORACLE_SESSION))
    return engine


def _with_defaults(url: sa.URL, options: dict[str, Any]) -> sa.URL:
    return url.update_query_dict({key: str(value) for key, value in options.items() if key not in url.query})


def _prepare_postgres(seconds: int, connection: sa.Connection) -> None:
    """Only for this transaction, since a pooler may hand the session on. A cursor is planned for all of its rows."""
    connection.connection.cursor().execute(
        f"""SELECT set_config('DateStyle', 'ISO', true), set_config('cursor_tuple_fraction', '1', true),
            set_config(name, coalesce(least(nullif(setting::int, 0), nullif({1000 * seconds}, 0)), 0)::text, true)
        FROM pg_settings WHERE name = 'statement_timeout'"""
    )


def _prepare_mysql(seconds: int, connection: sa.Connection) -> None:
    connection.exec_driver_sql("SET SESSION TRANSACTION READ ONLY")
    if is_mariadb := getattr(connection.dialect, "is_mariadb", False):
        # Hash joins: no index serves a join on exact text.
        connection.exec_driver_sql("SET SESSION join_cache_level = 4, join_buffer_size = 16777216")
    name, limit = ("max_statement_time", seconds) if is_mariadb else ("max_execution_time", 1000 * seconds)
    if limit:  # never above the server's own
        connection.exec_driver_sql(f"SET SESSION {name} = IF(@@{name} > 0 AND @@{name} < {limit}, @@{name}, {limit})")
    connection.rollback()


def _abandon_answer(context: sa.engine.ExceptionContext) -> None:
    """PyMySQL would read on from the dead connection as it tidies up, and print a traceback."""
    if context.is_disconnect and context.connection and not context.connection.invalidated:
        answer = getattr(context.connection.connection.dbapi_connection, "_result", None)
        if answer is not None:
            answer.unbuffered_active = False


def _existing_file(url: sa.URL) -> Path:
    path = Path((url.database or "").removeprefix("file:")).absolute()
    if not path.is_file():
        raise InputError(
            f"There is no database file {path}. Check the path: in a URL it follows three slashes, "
            f"so an absolute one has four, as in {url.drivername}:////data/sales.db."
        )
    if (kind := embedded_kind(path)) not in (None, url.get_backend_name()):
        raise InputError(f"{path} is a {kind} database, not {url.get_backend_name()}. Give just its path.")
    return path


def _engine(url: sa.URL, options: dict[str, Any]) -> sa.Engine:
    try:
        return sa.create_engine(url, poolclass=sa.NullPool, hide_parameters=True, **options)
    except NoSuchModuleError:
        known = [*_DEFAULT_DRIVERS, "duckdb", "sqlite"]
        meant = get_close_matches(url.get_backend_name(), known, n=1)
        hint = f"Did you mean {meant[0]}://?" if meant else "Install its SQLAlchemy dialect, or correct the URL."
        raise InputError(f"{url.drivername}:// is not a kind of database known here. {hint}") from None
    except ImportError as error:
        raise InputError(_missing_driver(url, error)) from None


def _missing_driver(url: sa.URL, error: ImportError) -> str:
    module = (error.name or url.get_driver_name()).partition(".")[0]
    extra, package = _EXTRAS.get(module, (None, {"MySQLdb": "mysqlclient", "psycopg2": "psycopg2-binary"}.get(module)))
    pip = f"{sys.executable} -m pip install" if find_spec("pip") else f"uv pip install --python {sys.executable}"
    known_as = f" (Shelfcast's {extra} extra)" if extra else ""
    return (
        f"The driver for {url.get_backend_name()}, {module}{known_as}, is not installed. "
        f'Install it with: {pip} "{package or module}"'
    )

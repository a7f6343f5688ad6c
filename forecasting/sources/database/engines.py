"""From a source's settings to a read-only engine."""

import os
import sqlite3
import sys
from difflib import get_close_matches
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


def read_only_engine(url: sa.URL, scratch: Path) -> sa.Engine:
    backend = url.get_backend_name()
    if backend == "sqlite":
        uri = f"{_existing_file(url).as_uri()}?mode=ro"
        return _engine(sa.make_url("sqlite://"), {"creator": lambda: sqlite3.connect(uri, uri=True)})
    if backend == "duckdb":
        options = {"read_only": True, "config": duckdb_limits(scratch / "source")}
        return _engine(url.set(database=str(_existing_file(url))), {"connect_args": options})
    if backend == "postgresql":
        libpq = url.drivername.endswith(("psycopg", "psycopg2"))
        patience = {"connect_timeout": _CONNECT_SECONDS, "keepalives_idle": 30} if libpq else {}
        engine = _engine(_with_defaults(url, patience), {"execution_options": {"postgresql_readonly": True}})
        sa.event.listen(engine, "begin", _prepare_postgres)
        return engine
    if backend in ("mysql", "mariadb"):
        engine = _engine(_with_defaults(url, {"connect_timeout": _CONNECT_SECONDS, "charset": "utf8mb4"}), {})
        sa.event.listen(engine, "engine_connect", _prepare_mysql)
        sa.event.listen(engine, "handle_error", _abandon_answer)
        return engine
    return _engine(url, {})


def _with_defaults(url: sa.URL, options: dict[str, Any]) -> sa.URL:
    return url.update_query_dict({key: str(value) for key, value in options.items() if key not in url.query})


def _prepare_postgres(connection: sa.Connection) -> None:
    """Only for this transaction, since a pooler may hand the session on. A cursor is planned for all of its rows."""
    connection.connection.cursor().execute(
        "SELECT set_config('DateStyle', 'ISO', true), set_config('cursor_tuple_fraction', '1', true)"
    )


def _prepare_mysql(connection: sa.Connection) -> None:
    connection.exec_driver_sql("SET SESSION TRANSACTION READ ONLY")
    if getattr(connection.dialect, "is_mariadb", False):
        # Hash joins: no index serves a join on exact text.
        connection.exec_driver_sql("SET SESSION join_cache_level = 4, join_buffer_size = 16777216")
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

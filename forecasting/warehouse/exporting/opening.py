"""From the export's settings to a connection that can write, and from its failures to words."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

from ...errors import InputError, ShelfcastError
from ...settings.operation import ExportSettings
from ...settings.source import is_url, without_password
from ...sources.database.engines import source_url
from ...sources.locations import embedded_kind
from ..files import ARCHIVE_FILE, READERS_FILE, connect, first_line
from .embedded import DuckDB, SQLite
from .servers import MariaDB, Postgres
from .target import LOCK_SECONDS, Target

_FILE_KINDS = {".duckdb": "duckdb", ".sqlite": "sqlite", ".sqlite3": "sqlite", ".db": "sqlite"}
_CONNECT = {"connect_timeout": 10}
_MARIADB = (MariaDB, "pymysql", "mariadb", {"local_infile": True, "charset": "utf8mb4"})
_SERVERS = {"postgresql": (Postgres, "psycopg", "postgres", {}), "mariadb": _MARIADB, "mysql": _MARIADB}


def names_database(location: str) -> bool:
    return is_url(location) or Path(location).suffix.lower() in _FILE_KINDS


@contextmanager
def open_target(settings: ExportSettings) -> Iterator[Target]:
    """What is not committed in the block is dropped with the connection."""
    location = settings.url or ""
    url = source_url(location, settings.password_env) if is_url(location) else _file_url(Path(location))
    try:
        with ExitStack() as stack:
            yield _open_server(stack, url) if url.get_backend_name() in _SERVERS else _open_file(stack, url)
    except Exception as error:
        kind = InputError if isinstance(error, InputError) else ShelfcastError
        cause = f"Cannot export to {without_password(location)}: {_reason(error, url)}."
        raise kind(f"{cause} Its rows are as they were, and so are the published forecasts.") from None


def _file_url(path: Path) -> sa.URL:
    kind = embedded_kind(path) or _FILE_KINDS.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"Cannot tell what database {path} is. Give a URL, or end its name with .duckdb or .sqlite.")
    return sa.URL.create(kind, database=str(path))


def _open_server(stack: ExitStack, url: sa.URL) -> Target:
    backend = url.get_backend_name()
    kind, driver, extra, options = _SERVERS[backend]
    arguments = {name: value for name, value in (_CONNECT | options).items() if name not in url.query}
    try:
        engine = sa.create_engine(
            url.set(drivername=f"{backend}+{driver}"),
            poolclass=sa.NullPool,
            isolation_level="AUTOCOMMIT",
            connect_args=arguments,
        )
    except ImportError:
        raise InputError(f"the driver {driver} is not installed. Install Shelfcast with its extra {extra}") from None
    connection = engine.raw_connection()
    connection.detach()
    stack.callback(_hang_up, connection.dbapi_connection)
    return kind(connection.cursor())


def _hang_up(connection: sa.engine.interfaces.DBAPIConnection | None) -> None:
    with suppress(Exception):  # it may have dropped, which is the error to tell of
        if connection:
            connection.close()


def _open_file(stack: ExitStack, url: sa.URL) -> Target:
    backend, path = url.get_backend_name(), Path(url.database or "")
    if backend not in _FILE_KINDS.values():
        raise InputError("only PostgreSQL, MariaDB, SQLite and DuckDB can be written to. Export a .csv and load that")
    if url.database in (None, "", ":memory:") or not path.parent.is_dir():
        raise InputError("it should name a file in a folder that exists")
    if path.resolve().name in (ARCHIVE_FILE, READERS_FILE) and path.resolve().with_name(".lock").exists():
        raise InputError("that file is Shelfcast's own. Choose another")
    if path.exists() and path.stat().st_size and embedded_kind(path) != backend:
        raise InputError(f"that file is no {backend} database. Choose another")
    if backend == "sqlite":
        return SQLite(stack.enter_context(closing(sqlite3.connect(path, LOCK_SECONDS, isolation_level=None))).cursor())
    connection = stack.enter_context(connect(Path(stack.enter_context(TemporaryDirectory(prefix="shelfcast-")))))
    literal = str(path).replace("'", "''")
    return DuckDB(connection.execute(f"ATTACH '{literal}' AS target (TYPE duckdb); USE target"))


def _reason(error: Exception, url: sa.URL) -> str:
    """The driver's own words, without the password."""
    cause = getattr(error, "orig", None) or error
    text = first_line(Exception(cause.args[-1] if cause.args else cause)).rstrip(".")
    return re.sub(rf"(?<!\w){re.escape(url.password)}(?!\w)", "***", text) if url.password else text

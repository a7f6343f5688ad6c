"""Bringing an archive to this release's form, and refusing files that a later release wrote."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from ..errors import InputError
from .queries import query
from .runs import release

_ONLY_ADD = (2, 3, 4)  # steps that leave the earlier tables as they were


@cache
def migrations() -> dict[int, str]:
    """The statements of each file in sql/migrations, by its number."""
    entries = files("forecasting.sql").joinpath("migrations").iterdir()
    names = sorted(entry.name.removesuffix(".sql") for entry in entries if entry.name.endswith(".sql"))
    return {int(name.partition("_")[0]): query(f"migrations/{name}") for name in names}


def migrate(connection: DuckDBPyConnection, applied: int) -> None:
    """Takes the steps after number `applied` in the connection's default database, all in one transaction."""
    connection.begin()
    for number, statements in migrations().items():
        if number > applied:
            _take_step(connection, number, statements)
    connection.commit()


def _take_step(connection: DuckDBPyConnection, number: int, statements: str) -> None:
    connection.execute(statements)
    connection.execute("INSERT INTO migrations VALUES (?, ?)", [number, release()])


def is_readable(applied: int | None) -> bool:
    """Whether a readers' file that has had the steps up to `applied` means what one of this release means."""
    return applied is not None and all(number <= applied or number in _ONLY_ADD for number in migrations())


def last_migration(connection: DuckDBPyConnection, database: str, path: Path) -> int | None:
    """None if Shelfcast did not write the attached file. One from a later release is refused."""
    columns = "SELECT column_name FROM duckdb_columns() WHERE database_name = ? AND table_name = 'migrations'"
    if not {("number",), ("version",)} <= set(connection.execute(columns, [database]).fetchall()):
        return None
    rows = connection.execute(f"SELECT number, version FROM {database}.migrations ORDER BY number").fetchall()
    if rows and rows[-1][0] > max(migrations()):
        raise _too_new(path, f"Shelfcast {rows[-1][1]}")
    return rows[-1][0] if rows else None


def refuse_newer_storage(error: duckdb.Error, path: Path) -> None:
    """Looks at why a file would not open."""
    if re.search(r"database file with (storage )?version number|newer version of DuckDB", str(error)):
        raise _too_new(path, "DuckDB") from None


def _too_new(path: Path, writer: str) -> InputError:
    return InputError(
        f"{path} was written by a newer release ({writer}) than this one, and is left untouched. "
        "Upgrade Shelfcast, or choose another folder with --out."
    )

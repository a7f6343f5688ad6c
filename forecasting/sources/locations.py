"""Telling a database from a file of rows."""

from pathlib import Path

from ..errors import InputError
from ..settings.source import TableSource, is_url


def embedded_kind(path: Path) -> str | None:
    """`sqlite` or `duckdb`, if the file begins as one of theirs does."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            start = file.read(16)
    except OSError:
        return None
    return "sqlite" if start == b"SQLite format 3\0" else "duckdb" if start[8:12] == b"DUCK" else None


def is_database(location: str) -> bool:
    return is_url(location) or embedded_kind(Path(location)) is not None


def refuse_table_in_file(source: TableSource, prefix: str) -> None:
    if not (source.table or source.query):
        return
    if not Path(source.url or "").exists():
        raise InputError(f"There is no database file {source.url}. Check the path.")
    raise InputError(
        f"{prefix}{'table' if source.table else 'query'} is for a database, and {source.url} is none. Remove it; "
        f"a workbook's sheet is chosen with {prefix}format.sheets."
    )

"""Keeping the archive from growing without bound."""

from collections.abc import Iterable

from duckdb import DuckDBPyConnection

from ..settings.operation import ArchiveSettings
from ..tables import PER_SERIES
from .queries import query

_LASTING = ("series", "forecasts", "cover", "total_errors")  # enough for the track record, and to sum totals again


def prune(connection: DuckDBPyConnection, settings: ArchiveSettings) -> None:
    """Thins out and drops the older runs. One that is still some series' current run is kept whole."""
    ages = connection.execute(query("archive/ages").format(current=query("archive/current"))).fetchall()

    def drop(names: Iterable[str], limit: int) -> list[str]:
        old = [run_id for run_id, age in ages if age > min(limit, settings.keep_runs)]
        return [run_id for name in names for run_id in _delete(connection, name, old)]

    by_article = [name for name, table in PER_SERIES.items() if any(c.name == "article" for c in table.columns)]
    detail = [name for name in PER_SERIES if name not in (*_LASTING, *by_article)]
    for kept, names, limit in (
        ("groups", by_article, settings.keep_articles),
        ("forecasts", detail, settings.keep_detail),
    ):
        if thinned := drop(names, limit):
            mark = "UPDATE runs SET kept = ? WHERE list_contains(?, run_id) AND kept <> 'forecasts'"
            connection.execute(mark, [kept, thinned])
    drop((*_LASTING, "notes", "runs"), settings.keep_runs)


def _delete(connection: DuckDBPyConnection, name: str, runs: list[str]) -> list[str]:
    """Returns the runs that had rows. Ids begin with their date, so the newer rows are skipped unread."""
    if not runs:
        return []
    rows, values = f"FROM {name} WHERE run_id <= ? AND list_contains(?, run_id)", [max(runs), runs]
    found = [run_id for (run_id,) in connection.execute(f"SELECT DISTINCT run_id {rows}", values).fetchall()]
    if found:
        connection.execute(f"DELETE {rows}", values)
    return found

"""Keeping the archive from growing without bound."""

from duckdb import DuckDBPyConnection

from ..settings.operation import ArchiveSettings
from ..tables import PER_SERIES
from .queries import query

_LASTING = ("series", "forecasts", "cover", "total_errors")  # enough for the track record, and to sum totals again


def prune(connection: DuckDBPyConnection, settings: ArchiveSettings) -> None:
    """Thins out and drops the older runs. One that is still some series' current run is kept whole."""
    ages = connection.execute(query("archive/ages").format(current=query("archive/current"))).fetchall()
    dropped = [run_id for run_id, age, _ in ages if age > settings.keep_runs]
    thinned = [run_id for run_id, age, kept in ages if age > settings.keep_detail and kept == "everything"]
    for name in (*PER_SERIES, "notes", "runs"):
        detail = name in PER_SERIES and name not in _LASTING
        for run_id in {*dropped, *thinned} if detail else dropped:
            connection.execute(f"DELETE FROM {name} WHERE run_id = ?", [run_id])
    for run_id in thinned:
        connection.execute("UPDATE runs SET kept = 'forecasts' WHERE run_id = ?", [run_id])

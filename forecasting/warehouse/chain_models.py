"""What whole runs learnt of the chain, kept so that a rerun reads only its own stores."""

from .archive import UNCHANGED, Archive
from .files import writing
from .runs import Run

_KEPT = 3  # a backdated run or a trial of other settings does not push out the night's


def store_model(archive: Archive, run: Run, key: str, model: bytes) -> None:
    """Between `begin_run` and `commit_run`, so that it stands or falls with the run."""
    older = f"SELECT run_id FROM chain_models JOIN runs USING (run_id) ORDER BY started_at DESC LIMIT {_KEPT - 1}"
    with writing(archive.path, UNCHANGED):
        archive.connection.execute(f"DELETE FROM chain_models WHERE key = ? OR run_id NOT IN ({older})", [key])
        archive.connection.execute("INSERT INTO chain_models VALUES (?, ?, ?)", [key, model, run.id])


def stored_model(archive: Archive, key: str) -> bytes | None:
    row = archive.connection.execute("SELECT model FROM chain_models WHERE key = ?", [key]).fetchone()
    return row[0] if row else None

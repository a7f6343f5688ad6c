"""The rows of runs that could not write their own: each waits in a small file until the archive is next opened."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from ..errors import InputError, ShelfcastError
from .archive import Archive, open_archive
from .files import ARCHIVE_FILE
from .runs import Run

KILLED = "The run was killed outright, ran out of memory, or its machine went down."


@contextmanager
def under_way(archive: Archive, run: Run) -> Iterator[None]:
    """Leaves the row of a killed run, and takes it back if the block ends in any other way."""
    path = _leave(archive.out, run.failed_row(KILLED) | {"finished_at": None})
    try:
        yield
    finally:
        path.unlink(missing_ok=True)


def leave_failure(run: Run, reason: str) -> None:
    """For a run that does not have the archive. It gets no second row, and a mistyped folder is not made."""
    if (run.settings.out / ARCHIVE_FILE).exists():
        path = _leave(run.settings.out, run.failed_row(reason))
        try:
            with open_archive(run.settings.out) as archive:
                enter_left_rows(archive, reporting=False)
        except InputError:  # not this release's to write to
            path.unlink(missing_ok=True)
        except ShelfcastError:
            pass


def leave_crash(run: Run, reason: str) -> None:
    """For whoever saw a run's process die and has reported it. The run may have died before it left a row."""
    with suppress(ShelfcastError), open_archive(run.settings.out) as archive:
        if enter_left_rows(archive, reporting=True):
            return
    leave_failure(run, reason)


def enter_left_rows(archive: Archive, reporting: bool) -> list[str]:
    """Returns the killed runs. Their files stay until a caller comes that is `reporting` them."""
    killed = []
    for path in sorted(archive.out.glob(".run-*.json")):
        with suppress(OSError, ValueError, duckdb.Error):  # on a full disk it waits for the next time
            row = json.loads(path.read_bytes())
            values = ", ".join(f"${name} AS {name}" for name in row if name.isidentifier())
            archive.connection.execute(
                f"INSERT INTO runs BY NAME SELECT {values} WHERE $run_id NOT IN (SELECT run_id FROM runs)", row
            )
            if row["error"] == KILLED:
                killed.append(row["run_id"])
            if reporting or row["error"] != KILLED:
                path.unlink()
    return killed


def _leave(out: Path, row: dict[str, Any]) -> Path:
    path = out / f".run-{row['run_id']}.json"
    try:
        path.write_text(json.dumps(row, default=str))
    except OSError:
        with suppress(OSError):
            path.unlink()
    return path

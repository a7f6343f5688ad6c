"""Writing a run into the archive: all of it or nothing."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import duckdb
import pyarrow as pa

from ..sources.chain import Chain, Note
from ..tables.rows import to_arrow
from ..tables.run import NOTES, RUNS
from .archive import UNCHANGED, Archive
from .files import one_thread, writing
from .queries import insert_rows
from .retention import prune
from .runs import Run

_BUFFER_BYTES = 32 << 20  # an insert has a fixed cost, which small stores would pay too often


def begin_run(archive: Archive, results: Iterable[Mapping[str, pa.Table]]) -> None:
    """Streams the tables of one batch after another into a transaction, which `commit_run` ends."""
    archive.connection.begin()
    waiting: dict[str, list[pa.Table]] = defaultdict(list)
    size = 0
    for tables in results:
        for name, rows in tables.items():
            waiting[name].append(rows)
            size += rows.get_total_buffer_size()
        if size > _BUFFER_BYTES:
            _flush(archive, waiting)
            size = 0
    _flush(archive, waiting)


def commit_run(archive: Archive, run: Run, chain: Chain, series_count: int, notes: Sequence[Note]) -> None:
    frequency = chain.frequency
    facts = {"frequency": frequency.unit, "dated_by": frequency.dated_by, "series_count": series_count}
    with writing(archive.path, UNCHANGED):
        insert_rows(archive.connection, NOTES.name, to_arrow(NOTES, [vars(n) | {"run_id": run.id} for n in notes]))
        _insert_run(archive, run.row(status="completed", kept="everything", as_of=chain.as_of, **facts))
        prune(archive.connection, run.settings.archive)
        archive.connection.commit()


def record_failure(archive: Archive, run: Run, reason: str) -> None:
    """Drops the run's rows and notes why, if the disk allows."""
    with suppress(duckdb.Error):
        archive.connection.rollback()
    with suppress(duckdb.Error):
        _insert_run(archive, run.failed_row(reason))


def _flush(archive: Archive, waiting: dict[str, list[pa.Table]]) -> None:
    with writing(archive.path, UNCHANGED), one_thread(archive.connection):
        for name in list(waiting):
            if rows := pa.concat_tables(waiting.pop(name)).combine_chunks():
                insert_rows(archive.connection, name, rows)


def _insert_run(archive: Archive, row: dict[str, Any]) -> None:
    insert_rows(archive.connection, RUNS.name, to_arrow(RUNS, [row]))

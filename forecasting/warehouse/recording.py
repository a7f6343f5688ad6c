"""Writing a run into the archive: all of it or nothing."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from secrets import token_hex
from typing import Any

import duckdb
import pyarrow as pa

from .. import clock
from ..redaction import redacted
from ..settings import Settings
from ..sources.chain import Chain, Note
from ..tables.rows import to_arrow
from ..tables.run import NOTES, RUNS
from .archive import UNCHANGED, Archive
from .files import writing
from .migrations import release
from .queries import insert_rows
from .retention import prune

_BUFFER_BYTES = 8 << 20  # an insert has a fixed cost, which small stores would pay too often


def utc_now() -> datetime:
    return clock.now().replace(tzinfo=None)


@dataclass(frozen=True)
class Run:
    settings: Settings
    as_of: date | None = None  # as it was asked for
    stores: Sequence[str] = ()
    groups: Sequence[str] = ()
    started_at: datetime = field(default_factory=utc_now)
    suffix: str = field(default_factory=lambda: token_hex(2))

    @property
    def id(self) -> str:
        return f"{self.started_at:%Y%m%d-%H%M%S}-{self.suffix}"

    @property
    def selection(self) -> str | None:
        names = {"stores": sorted({*self.stores}), "groups": sorted({*self.groups})}
        return json.dumps(names, ensure_ascii=False) if self.stores or self.groups else None


def begin_run(archive: Archive, results: Iterable[Mapping[str, pa.Table]]) -> None:
    """Streams the tables of one batch after another into a transaction, which `commit_run` ends."""
    archive.connection.begin()
    waiting: dict[str, list[pa.Table]] = defaultdict(list)
    size = 0
    for tables in results:
        for name, rows in tables.items():
            waiting[name].append(rows)
            size += rows.nbytes
        if size > _BUFFER_BYTES:
            _flush(archive, waiting)
            size = 0
    _flush(archive, waiting)


def commit_run(archive: Archive, run: Run, chain: Chain, series_count: int, notes: Sequence[Note]) -> None:
    frequency = chain.frequency
    facts = {"frequency": frequency.unit, "dated_by": frequency.dated_by, "series_count": series_count}
    with writing(archive.path, UNCHANGED):
        insert_rows(archive.connection, NOTES.name, to_arrow(NOTES, [vars(n) | {"run_id": run.id} for n in notes]))
        _insert_run(archive, run, {"status": "completed", "kept": "everything", "as_of": chain.as_of, **facts})
        prune(archive.connection, run.settings.archive)
        archive.connection.commit()


def record_failure(archive: Archive, run: Run, reason: str) -> None:
    """Drops the run's rows and notes why, if the disk allows."""
    with suppress(duckdb.Error):
        archive.connection.rollback()
    with suppress(duckdb.Error):
        _insert_run(archive, run, {"status": "failed", "kept": "nothing", "error": redacted(reason)})


def _flush(archive: Archive, waiting: dict[str, list[pa.Table]]) -> None:
    with writing(archive.path, UNCHANGED):
        for name, parts in waiting.items():
            insert_rows(archive.connection, name, pa.concat_tables(parts))
    waiting.clear()


def _insert_run(archive: Archive, run: Run, outcome: dict[str, Any]) -> None:
    row = {
        "run_id": run.id,
        "as_of": run.as_of,
        "started_at": run.started_at,
        "finished_at": utc_now(),
        "selection": run.selection,
        "version": release(),
        "settings": run.settings.model_dump_json(),
    }
    insert_rows(archive.connection, RUNS.name, to_arrow(RUNS, [row | outcome]))

"""What a run did, in a few lines."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from forecasting.formats import counted
from forecasting.sources.chain import Note
from forecasting.sources.checks.remarks import some
from forecasting.warehouse.archive import Archive
from forecasting.warehouse.files import READERS_FILE
from forecasting.warehouse.queries import query
from forecasting.warehouse.runs import Run, utc_now
from forecasting.warehouse.timeframe import naive_name

EXPORT_FAILED = "export_failed"
_STALE_KINDS = ("stale_source", "late_store")
_SHOWN = 5  # reasons, and notes of one kind


@dataclass(frozen=True)
class Fallback:
    reason: str  # of the first such series
    series: list[str]


@dataclass(frozen=True)
class Summary:
    run_id: str
    as_of: date
    unit: str
    seconds: float
    series: int
    stores: int
    horizon: int
    published: int  # the other series have a forecast with a later as-of date
    holdout: int | None
    wape: float | None
    naive: str
    naive_wape: float | None
    articles: int  # pairs of store and article
    article_wape: float | None
    article_naive_wape: float | None
    orders: int  # the lines of the order list, those for nothing too
    order_date: date | None  # the first on which anything is to be ordered
    order_lines: int  # on that date
    running_out: int
    fallbacks: list[Fallback]
    notes: list[Note]
    out: Path
    as_of_given: bool
    page: Path | None = None
    cluster: str | None = None
    export: str | None = None

    @property
    def stale(self) -> bool:
        """A source that ends sooner than it did for an earlier run is stale too. A backdated run is no news."""
        if self.published < self.series:
            return not self.as_of_given
        return any(note.kind in _STALE_KINDS for note in self.notes)

    def with_page(self, outcome: Path | Note) -> "Summary":
        return replace(self, page=outcome) if isinstance(outcome, Path) else replace(self, notes=[*self.notes, outcome])

    def with_export(self, outcome: str | Note) -> "Summary":
        return (
            replace(self, export=outcome) if isinstance(outcome, str) else replace(self, notes=[outcome, *self.notes])
        )

    @property
    def export_failure(self) -> str | None:
        return next((note.message for note in self.notes if note.kind == EXPORT_FAILED), None)

    def __str__(self) -> str:
        head = (
            f"Run {self.run_id} forecast {self.series:,} series in {counted(self.stores, 'store')}, "
            f"{counted(self.horizon, self.unit)} on from {self.as_of}, in {self.seconds:,.1f} s."
        )
        sections = {
            "Accuracy": [self._accuracy()],
            "Articles": [self._articles()] if self.articles else [],
            "Orders": [self._orders()] if self.orders else [],
            "Fallbacks": self._fallbacks(),
            "Cluster": [self.cluster] if self.cluster else [],
            "Notes": self._notes(),
            "Results": self._results(),
            "Exported": [self.export] if self.export else [],
            "Page": [str(self.page)] if self.page else [],
        }
        rows = (f"  {'' if n else name:<11}{line}" for name, lines in sections.items() for n, line in enumerate(lines))
        return "\n".join([head, *rows])

    def _accuracy(self) -> str:
        if self.holdout is None or self.wape is None or self.naive_wape is None:
            return "not measured: the history is too short to hold sales out, or the holdout is turned off"
        return (
            f"missed by {self.wape:.1%} of sales on the last {counted(self.holdout, self.unit)}, held out; "
            f'"{self.naive}" by {self.naive_wape:.1%}'
        )

    def _articles(self) -> str:
        count = f"{self.articles:,} forecast, counted store by store"
        if self.article_wape is None or self.article_naive_wape is None:
            return count
        return f'{count}; missed by {self.article_wape:.1%}, "{self.naive}" by {self.article_naive_wape:.1%}'

    def _orders(self) -> str:
        due = f"{counted(self.order_lines, 'line')} to order on {self.order_date}" if self.order_date else "nothing due"
        risk = f"; {self.running_out:,} likely to run out before a delivery can come" if self.running_out else ""
        return f"{due}, of {self.orders:,} worked out{risk}"

    def _fallbacks(self) -> list[str]:
        lines = [f"{len(f.series):,} series ({some(f.series, shown=2)}): {f.reason}" for f in self.fallbacks[:_SHOWN]]
        if rest := sum(len(fallback.series) for fallback in self.fallbacks[_SHOWN:]):
            lines.append(f"{rest:,} series for other reasons: see fallback_reason in the table series")
        return lines or ["none"]

    def _notes(self) -> list[str]:
        seen: Counter[str] = Counter()
        lines = []
        for note in self.notes:
            seen[note.kind] += 1
            if seen[note.kind] <= _SHOWN:
                lines.append(note.message)
        rest = len(self.notes) - len(lines)
        return [*lines, f"{rest:,} more of these kinds are in the table notes"] if rest else lines

    def _results(self) -> list[str]:
        if self.published == self.series:
            return [str(self.out / READERS_FILE)]
        return [
            f"{self.series - self.published:,} series keep their newer forecasts in {self.out / READERS_FILE}",
            f"this run is kept in the archive: `shelfcast show --run {self.run_id}` reads it",
        ]


def summarise(archive: Archive, run: Run) -> Summary:
    def rows(sql: str) -> list[tuple]:
        return archive.connection.execute(sql, {"run_id": run.id}).fetchall()

    figures = query("archive/summary").format(current=query("archive/current"))
    [facts] = archive.connection.sql(figures, params={"run_id": run.id}).to_arrow_table().to_pylist()
    reasons = rows(
        "SELECT fallback_reason, store || ' / ' || product_group FROM series "
        "WHERE run_id = $run_id AND fallback_reason IS NOT NULL ORDER BY store, product_group"
    )
    alike: dict[str, Fallback] = {}
    for reason, name in reasons:  # reasons that differ only in their numbers are one
        alike.setdefault(re.sub(r"\d+", "", reason), Fallback(reason, [])).series.append(name)
    fallbacks = sorted(alike.values(), key=lambda fallback: -len(fallback.series))
    notes = [Note(*row) for row in rows("SELECT kind, message, store FROM notes WHERE run_id = $run_id")]
    seconds = (utc_now() - run.started_at).total_seconds()
    facts["naive"] = naive_name(archive.connection, run.id)
    return Summary(
        run.id, seconds=seconds, fallbacks=fallbacks, notes=notes, out=archive.out, as_of_given=bool(run.as_of), **facts
    )

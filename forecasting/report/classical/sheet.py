"""Findings as plain data, and as lines for a terminal."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from rich.cells import cell_len

from ...analysis.diagnostics.diagnosis import Diagnosis
from ...formats import NOTHING, dated, figure
from ..web.charts import Chart


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]  # that of a column of numbers starts with ">"
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Findings:
    sentences: Sequence[str] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    small_charts: Sequence[Chart] = ()
    omissions: Sequence[str] = ()  # what could not be worked out, and why


@dataclass(frozen=True)
class Sheet:
    title: str
    steps: dict[str, Findings]

    def lines(self, width: int) -> Iterator[str]:
        yield " ".join(self.title.splitlines())
        for title, findings in self.steps.items():
            yield from ("", title, "-" * len(title))
            for sentence in findings.sentences:
                yield from textwrap.wrap(sentence, width)
            for table in findings.tables:
                yield from ("", *_table_lines(table, width))
            for omission in findings.omissions:
                yield from textwrap.wrap(omission, width, initial_indent="* ", subsequent_indent="  ")


def tests_table(outcomes: Mapping[str, Diagnosis | str]) -> Table:
    rows = [
        [name, NOTHING, NOTHING, test]
        if isinstance(test, str)
        else [name, figure(test.statistic), p_value(test.p_value), test.verdict]
        for name, test in outcomes.items()
    ]
    return Table(["Test", ">Statistic", ">p", "Verdict"], rows)


def omissions(reasons: Mapping[str, object]) -> list[str]:
    """Those that are text, with the names that share one reason together."""
    texts = {name: reason for name, reason in reasons.items() if isinstance(reason, str)}
    return [f"{', '.join(n for n in texts if texts[n] == text)}: {text}" for text in dict.fromkeys(texts.values())]


def p_value(p: float) -> str:
    return NOTHING if np.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"


def span(bounds: np.ndarray) -> str:
    return " to ".join(map(figure, bounds.tolist()))


def moment(time: np.generic) -> str:
    return dated(time.item()) if isinstance(time, np.datetime64) else f"point {time}"


def _table_lines(table: Table, width: int) -> Iterator[str]:
    """A last column of words wraps. Other cells stay whole, so that a line can be searched for."""
    rows = [
        [heading.lstrip(">") for heading in table.headings],
        *([" ".join(c.split()) for c in r] for r in table.rows),
    ]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    indent = sum(widths[:-1]) + 2 * len(widths[:-1])
    for row in rows:
        gaps = [" " * (size - cell_len(cell)) for cell, size in zip(row, widths, strict=True)]
        cells = [
            gap + cell if head[0] == ">" else cell + gap
            for head, cell, gap in zip(table.headings, row, gaps, strict=True)
        ]
        if table.headings[-1][0] != ">":
            cells[-1] = ("\n" + " " * indent).join(textwrap.wrap(row[-1], max(width - indent, 30)))
        yield "  ".join(cells).rstrip()

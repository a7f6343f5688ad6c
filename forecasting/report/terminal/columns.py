"""Cells of text in columns."""

import re
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

Column = list[str]  # the heading, then the cells

GAP = "  "
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A heading that starts with > is set right, with its column. A column with nothing in it is left out."""
    columns = [
        padded([heading.lstrip(">"), *map(one_line, cells)], left=not heading.startswith(">"))
        for heading, *cells in zip(headings, *rows, strict=True)
        if any(cells)
    ]
    return (GAP.join(cells).rstrip() for cells in zip(*columns, strict=True))


def padded(cells: Column, left: bool = False) -> Column:
    widest = max(map(cell_len, cells))
    spaces = [" " * (widest - cell_len(cell)) for cell in cells]
    return [cell + space if left else space + cell for cell, space in zip(cells, spaces, strict=True)]


def one_line(text: str) -> str:
    """Spelt out before widths are measured, and line breaks too, so that a name cannot pose as a row."""
    return _CONTROLS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)

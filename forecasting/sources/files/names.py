"""Stores, groups and articles as text."""

from collections import defaultdict
from collections.abc import Sequence

import pyarrow.compute as pc

from ..remarks import some
from .cells import EXACT, Column, shown, stacked
from .journal import Journal


def read_names(columns: Sequence[Column], role: str, journal: Journal | None) -> Column:
    """Each name once. Only the spaces around a name are dropped: whether `bread` is `Bread` is the user's to say."""
    column = stacked(columns)
    names = Column.of(pc.utf8_normalize(pc.utf8_ltrim(column.values, EXACT), "NFC"))
    if journal is not None and column.values is not column.untrimmed:
        _report_padding(column, role.replace("_", " "), journal)
    return Column(names.codes[column.codes], names.values, names.values)


def _report_padding(column: Column, role: str, journal: Journal) -> None:
    spellings = defaultdict(list)
    for name, written in zip(column.values.to_pylist(), column.untrimmed.to_pylist(), strict=True):
        spellings[name].append(shown(written))
    if padded := [" and ".join(sorted(written)[:4]) for name, written in spellings.items() if name and written[1:]]:
        journal.doubt("similar_names", f"Read as one {role}, as they differ only in outer spaces: {some(padded)}.")

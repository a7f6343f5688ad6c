"""Stores, groups and articles as text."""

from collections import defaultdict
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...checks.remarks import some
from ..cells import EXACT, Column, shown, stacked
from ..journal import Journal


def read_names(columns: Sequence[Column], role: str, journal: Journal | None) -> Column:
    """Each name once. Only what the eye cannot see is evened out: whether `bread` is `Bread` is the user's to say."""
    column = stacked(columns)
    spaced = pc.replace_substring_regex(pc.utf8_ltrim(column.values, EXACT), "[\xa0\u202f]", " ")
    # Not by Arrow, whose older releases take the letters apart when asked to compose them.
    names = Column.of(pa.array([text and normalize("NFC", text) for text in spaced.to_pylist()], spaced.type))
    if journal is not None and len(names.values) < len(column.values):
        _report_merged(names, column.untrimmed.to_pylist(), role.replace("_", " "), journal)
    return Column(names.codes[column.codes], names.values, names.values)


def _report_merged(names: Column, texts: list[str], role: str, journal: Journal) -> None:
    spellings = defaultdict(list)
    for name, written in zip(names.texts(np.arange(len(names))), texts, strict=True):
        spellings[name].append(shown(written))
    if padded := [" and ".join(sorted(written)[:4]) for name, written in spellings.items() if name and written[1:]]:
        journal.doubt(
            "similar_names", f"Read as one {role}, as they differ only in spaces or unseen signs: {some(padded)}."
        )

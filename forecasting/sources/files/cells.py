"""A file's cells as text. A column keeps each value once, so that most work is done once a value and not once a row."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...arrays import Ints, Mask

EXACT = "\ue000"  # stands before a fraction that the file stores as a number: its point is a decimal point
TEXT = pa.large_string()

_BLANKS = " \t\r\n\v\f\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


def flags(array: pa.Array) -> Mask:
    return np.asarray(array.to_numpy(zero_copy_only=False), dtype=bool)


@dataclass(frozen=True)
class Column:
    codes: np.ndarray  # each row's place among the values
    values: pa.Array  # trimmed, and empty for a blank cell
    untrimmed: pa.Array

    @classmethod
    def coded(cls, codes: np.ndarray, untrimmed: pa.Array) -> Self:
        values = pc.utf8_trim(untrimmed, _BLANKS)
        if pc.any(pc.starts_with(values, '="')).as_py():  # how exports keep Excel from dropping leading zeros
            values = pc.replace_substring_regex(values, r'^="([^"]*)"$', r"\1")
        return cls(codes, untrimmed if values.equals(untrimmed) else values, untrimmed)

    @classmethod
    def of(cls, texts: Sequence[str] | pa.Array) -> Self:
        encoded = (texts if isinstance(texts, pa.Array) else pa.array(texts, TEXT)).dictionary_encode()
        return cls.coded(encoded.indices.to_numpy(), encoded.dictionary)

    @classmethod
    def repeated(cls, text: str, rows: int) -> Self:
        return cls.coded(np.broadcast_to(np.int32(0), rows), pa.array([text], TEXT))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer) -> str:
        return str(self.values[self.codes[row]].as_py()).removeprefix(EXACT)

    def texts(self, rows: Ints) -> list[str]:
        return [text.removeprefix(EXACT) for text in self.values.take(self.codes[rows]).to_pylist()]

    def filled(self) -> Mask:
        return flags(pc.not_equal(self.values, ""))[self.codes]

    def matches(self, pattern: str) -> Mask:
        return flags(pc.match_substring_regex(self.values, pattern))[self.codes]

    def among(self, texts: Sequence[str]) -> Mask:
        return flags(pc.is_in(self.values, pa.array(texts, TEXT)))[self.codes]

    def satisfies(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(text.removeprefix(EXACT))) for text in self.values.to_pylist()], bool)[self.codes]

    def replaced(self, pattern: str, replacement: str) -> "Column":
        return Column.coded(self.codes, pc.replace_substring_regex(self.values, pattern, replacement))

    def identities(self) -> np.ndarray:
        """A number for each row, equal where the trimmed values are."""
        return self.codes if self.values is self.untrimmed else Column.of(self.values).codes[self.codes]

    def take(self, rows: Ints | Mask) -> "Column":
        """These rows, and only the values that they hold."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        if used.all():
            return Column(codes, self.values, self.untrimmed)
        values = self.values.filter(used)
        untrimmed = values if self.values is self.untrimmed else self.untrimmed.filter(used)
        return Column((np.cumsum(used, dtype=np.int32) - 1)[codes], values, untrimmed)


def stacked(columns: Sequence[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    merged = Column.of(pa.concat_arrays([column.untrimmed for column in columns]))
    starts = np.cumsum([0, *(len(column.values) for column in columns)])
    codes = [merged.codes[start:][column.codes] for start, column in zip(starts, columns, strict=False)]
    return Column(np.concatenate(codes), merged.values, merged.untrimmed)


def any_of(masks: Iterable[Mask], rows: int) -> Mask:
    return reduce(np.logical_or, masks, np.zeros(rows, bool))


def combined(keys: Sequence[np.ndarray], rows: int) -> Ints:
    """One number a row, equal where all the keys are. The keys are not negative."""
    joint, size = np.zeros(rows, np.int64), 1
    for key in keys:
        choices = int(key.max(initial=0)) + 1
        if size * choices >= 2**62:
            joint, size = np.unique(joint, return_inverse=True)[1], rows
        joint *= choices
        joint += key
        size *= choices
    return joint


def count_distinct(keys: Sequence[np.ndarray], rows: int) -> int:
    joint = combined(keys, rows)
    joint.sort()
    return int(np.count_nonzero(joint[1:] != joint[:-1])) + (rows > 0)


@dataclass(frozen=True)
class Sheet:
    """A text file, a Parquet file or one sheet of a workbook, with its title, header and all."""

    where: str
    columns: list[Column]
    name: str | None = None  # in a workbook
    widths: np.ndarray | None = None  # how many cells each row of a text file has
    merged: dict[int, list[range]] = field(default_factory=dict)  # by column, rows that continue the cell above
    first_row: int = 1  # the number that the user knows the first row by

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def place(self, row: int | np.integer) -> str:
        return f"{self.where}, row {row + self.first_row}"

    def rows(self, rows: Ints) -> list[list[str]]:
        return [list(cells) for cells in zip(*(column.texts(rows) for column in self.columns), strict=True)]

    def filled(self) -> Mask:
        return any_of((column.filled() for column in self.columns), len(self))


def shown(text: str) -> str:
    """A cell as a message quotes it."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")

"""What every kind of source hands on: frames of dates, numbers and categorical text."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...arrays import Dates, Floats, Ints
from ...errors import InputError
from ...settings.inputs import Input
from ..chain import Note

CHUNK_ROWS = 500_000  # handled at a time, unless one store has more: memory against the overhead of a step

_YES = ("true", "t", "yes", "y", "x", "да", "ja", "oui", "sí", "si", "wahr", "vrai", "истина")
_NO = ("false", "f", "no", "n", "нет", "nein", "non", "falsch", "faux", "ложь")
_BLANK = ("-", "na", "n/a", "#n/a", "null", "none", "\\n")
_WORDS = dict.fromkeys(_YES, 1.0) | dict.fromkeys(_NO, 0.0) | dict.fromkeys(_BLANK, np.nan)
_NO_NAMES = pd.CategoricalDtype(pd.Index([], dtype="str"))


@dataclass(frozen=True)
class Fetched:
    """One table's rows, in one or more chunks of whole stores."""

    where: str  # in words
    chunks: Iterable[pd.DataFrame]
    columns: Mapping[str, str]  # the source's own name of each declared column that it has
    notes: tuple[Note, ...] = ()
    values: Sequence[str] = field(default_factory=tuple)  # the further columns of an open-ended table

    def rows(self, declared: Input) -> Iterator[pd.DataFrame]:
        """With every declared column, blank where the source has none."""
        for chunk in self.chunks:
            columns: dict[str, Any] = {}
            for column in declared.columns:
                if column.name not in chunk:
                    columns[column.name] = blanks(column.kind, len(chunk))
                elif column.kind == "share":
                    columns[column.name] = _shares(chunk[column.name], self.where)
            yield chunk.assign(**columns) if columns else chunk


Fetch = Callable[[Input], Iterator[Fetched]]
"""Gives each table of that kind that the user has named."""


def blanks(kind: str, count: int) -> pd.Categorical | np.ndarray:
    if kind == "text":
        return pd.Categorical.from_codes(np.full(count, -1, np.int8), dtype=_NO_NAMES, validate=False)
    return np.full(count, np.datetime64("NaT", "s") if kind == "date" else np.nan)


def no_rows(declared: Input) -> pd.DataFrame:
    return pd.DataFrame({column.name: blanks(column.kind, 0) for column in declared.columns})


def names_from(codes: Ints, texts: Sequence[str]) -> pd.Categorical:
    """In alphabetical order, so that codes sort as names do. A blank text and the code -1 are null."""
    names = sorted({text for text in texts if text.strip()})
    place = {name: at for at, name in enumerate(names)}
    recoded = np.array([*(place.get(text, -1) for text in texts), -1], np.int32)
    return pd.Categorical.from_codes(recoded[codes], pd.Index(names, dtype="str"), validate=False)


def filled(names: pd.Series, name: str) -> pd.Categorical:
    codes, texts = codes_of(names), names.array.categories
    return names_from(np.where(codes < 0, len(texts), codes), [*texts, name]) if (codes < 0).any() else names.array


def codes_of(column: pd.Series) -> Ints:
    """Whole numbers that sort as the names or dates do."""
    return column.array.codes if isinstance(column.dtype, pd.CategoricalDtype) else days_of(column).view(np.int64)


def days_of(dates: pd.Series) -> Dates:
    return dates.to_numpy().astype("datetime64[D]")


def names_in(names: pd.Series) -> set[str]:
    used = np.bincount(codes_of(names).astype(np.int64) + 1)[1:]
    return set(names.array.categories[np.flatnonzero(used)].tolist())


def as_text(rows: pd.DataFrame) -> pd.DataFrame:
    """With plain text for categories."""
    columns = {name: column.array for name, column in rows.items()}
    for name, array in columns.items():
        if isinstance(array, pd.Categorical):
            texts = pa.array(array.categories, pa.large_string()).take(pa.array(array.codes, mask=array.codes < 0))
            columns[name] = pd.array(texts, dtype="str")
    return pd.DataFrame(columns, copy=False)


def joined(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One below the other, with names still categorical."""
    parts = [part for part in parts if len(part)] or parts[:1]
    if len(parts) == 1:
        return parts[0].reset_index(drop=True)
    return pd.DataFrame({name: _joined([part[name] for part in parts]) for name in parts[0]}, copy=False)


def _joined(columns: list[pd.Series]) -> pd.Categorical | np.ndarray:
    if not isinstance(columns[0].dtype, pd.CategoricalDtype):
        return np.concatenate([column.to_numpy() for column in columns])
    # Arrow gives a list of no names another type.
    names = [column.array if len(column.array.categories) else blanks("text", len(column)) for column in columns]
    return pd.api.types.union_categoricals(names, sort_categories=True)


def _shares(column: pd.Series, where: str) -> Floats:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return column.to_numpy()
    shares = np.full(len(column.array.categories) + 1, np.nan)
    for at, text in enumerate(column.array.categories):
        word = text.strip().casefold().replace(",", ".")
        try:
            shares[at] = _WORDS[word] if word in _WORDS else float(word.rstrip("%")) / (100 if "%" in word else 1)
        except ValueError:
            raise InputError(
                f"The {column.name} of {where} holds {text!r}. Write a share as 0.95 or 95%, or as true or false."
            ) from None
    return shares[codes_of(column)]

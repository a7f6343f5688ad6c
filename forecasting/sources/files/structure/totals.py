"""Telling rows of sums from stores and groups that merely sound like them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints, Mask
from ...columns.vocabulary import written
from ..cells import Column, combined

_WORD = (
    r"(?:(?:grand|sub|sous|gran|gesamt|zwischen|tages|monats|wochen|end|общий|общая|промежуточный|под)[- ]?)?"
    rf"(?:{'|'.join(sorted(written('total'), key=len, reverse=True))})"
    r"(?: g[ée]n[ée]ral)?"
)
_ALONE = rf"(?i)^[-*=(<\[ ]*{_WORD}[-*=)>\]:. ]*$"
LABEL = rf"(?i)^[-*=(<\[ ]*{_WORD}(?:$|[-*=)>\]:.,( ])|[-,( ]{_WORD}[):. ]*$"
_ALL = r"(?i)^(?:all|alle|все|tous|toutes|todos|todas)(?:$| )"
_SECOND_CHANCES = 3
_AFFIX = re.compile(rf"(?i)^{_WORD}[-:,( ]+(?:(?:for|of|по|für|de|pour) )?|[-,( ]+{_WORD}[):. ]*$")


def is_total_word(text: str) -> bool:
    return bool(re.match(_ALONE, text))


def names_a_total(text: str) -> bool:
    return bool(re.search(LABEL, text))


def sounds_like_sum(text: str) -> bool:
    return names_a_total(text) or bool(re.match(_ALL, text))


@dataclass(frozen=True)
class Rows:
    """The dated rows of a sheet, in their order."""

    dates: np.ndarray  # equal where the dates are
    names: Sequence[Column]  # the store and the group, and then any other columns of text
    keys: int  # how many of them are a store, group or article
    amounts: Sequence[Floats]  # each row's quantity under either decimal mark
    wide: bool  # each amount is the sum of several cells


@dataclass(frozen=True, eq=False)
class Label:
    column: int
    text: str
    rows: Ints
    plain: bool  # it would be an odd name for a store or a group


def find_labels(names: Sequence[Column], keys: int) -> list[Label]:
    """Whatever might mark a sum: `Total`, `North total`, `All stores`, or a blank."""
    labels = []
    for place, column in enumerate(names):
        suspect = column.matches(f"{LABEL}|{_ALL}|^$" if place < keys else _ALONE)
        if suspect.all() or not suspect.any():
            continue
        rows = np.flatnonzero(suspect)
        rows = rows[np.argsort(column.codes[rows], kind="stable")]
        known = set(column.values.to_pylist())
        for own in np.split(rows, np.flatnonzero(np.diff(column.codes[rows])) + 1):
            text = column[own[0]]
            plain = is_total_word(text) or (text != (rest := _AFFIX.sub("", text)) and rest in known)
            labels.append(Label(place, text, own, plain))
    return labels


def sums_among(labels: Sequence[Label], table: Rows) -> list[Label]:
    """The labels whose rows are sums of other rows."""
    sums = _judged(labels, table)
    certain = {*sums, *(label for label in labels if label.plain)}
    names = [label for label in labels if label not in certain]
    if not names or len(labels) == 1:
        return sums
    # A real name such as `Total Care` has been missing from every sum so far.
    kept = [label for label in labels if label in certain]
    kept += [name for name in names[:_SECOND_CHANCES] if name in _judged([*kept, name], table)]
    return _judged(kept, table)


def _judged(labels: Sequence[Label], table: Rows) -> list[Label]:
    marked = np.zeros((len(table.names), len(table.dates)), bool)
    for label in labels:
        marked[label.column, label.rows] = True
    adds_up, summed = np.zeros(len(table.dates), bool), np.zeros(len(table.dates), np.int64)
    for amounts in table.amounts:
        for sums, counts in (_of_same_date(table, marked, amounts), *_of_rows_above(marked, amounts, labels)):
            agrees = is_close(amounts, sums) & (counts > 0)
            adds_up |= agrees
            summed = np.maximum(summed, counts * (agrees & (sums != 0)))
    verdicts = []
    for label in labels:
        rows, others = label.rows, [place for place in range(table.keys) if place != label.column]
        nameless = any(marked[place, rows].all() for place in others) and names_a_total(label.text)
        if label.plain:
            verdicts.append(nameless or (adds_up[rows] | np.isnan(table.amounts[0][rows])).mean() >= 0.8)
        else:  # a small number equals a sum by chance
            likely = summed[rows].max() >= 5 or bool(label.text) or (rows[-1] == len(summed) - 1 and table.wide)
            proofs = np.count_nonzero(summed[rows] >= 2) + likely
            verdicts.append(nameless or (adds_up[rows].mean() >= 0.95 and summed[rows].max() >= 2 and proofs >= 2))
    return [label for label, is_sum in zip(labels, verdicts, strict=True) if is_sum]


def is_close(amounts: Floats, sums: Floats) -> Mask:
    return np.isclose(amounts, sums, rtol=1e-4, atol=0.051)


def _of_same_date(table: Rows, marked: Mask, amounts: Floats) -> tuple[Floats, Ints]:
    """The sum of the plain rows that share a row's date and its unmarked names."""
    detail = marked.sum(axis=0) == 0
    sums, counts = np.zeros(len(detail)), np.zeros(len(detail), np.int64)
    patterns = combined(list(marked[: table.keys]), len(detail))
    for pattern in np.unique(patterns[~detail]):
        rows = np.flatnonzero(~detail & (patterns == pattern))
        named = [table.names[place].identities() for place in range(table.keys) if not marked[place, rows[0]]]
        groups = np.unique(combined([table.dates, *named], len(detail)), return_inverse=True)[1]
        sums[rows] = np.bincount(groups, np.nan_to_num(amounts) * detail)[groups[rows]]
        counts[rows] = np.bincount(groups, detail)[groups[rows]]
    return sums, counts


def _of_rows_above(marked: Mask, amounts: Floats, labels: Sequence[Label]) -> list[tuple[Floats, Ints]]:
    """The sum of the plain rows since the last marked row, since the last of its label, and since the top."""
    detail = marked.sum(axis=0) == 0
    running, seen = np.cumsum(np.nan_to_num(amounts) * detail), np.cumsum(detail, dtype=np.int64)
    results = []
    for groups in ([np.flatnonzero(~detail)], [label.rows for label in labels]):
        sums, counts = np.zeros(len(detail)), np.zeros(len(detail), np.int64)
        for rows in groups:
            sums[rows], counts[rows] = np.diff(running[rows], prepend=0), np.diff(seen[rows], prepend=0)
        results.append((sums, counts))
    return [*results, (running, seen)]

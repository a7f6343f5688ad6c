"""Numbers as they are written in different countries, with one decimal mark for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....arrays import Floats, Mask
from ....errors import InputError
from ...columns.vocabulary import written
from ..cells import EXACT, Column, flags
from ..journal import Journal
from ..parts import Cells
from ..request import Request

MARKS = {".": "point", ",": "comma"}

_UNIT = (
    r"(?:(?:US|CA|AU|[ACR])?[$€£¥₽₴₸₹₺₩]|(?i:eur|usd|gbp|chf|rub|rur|uah|kzt|byn|pln|czk|sek|nok|dkk|cad|aud|mxn|euros?"
    r"|руб|р|грн|zł|kč|kr|fr|pcs|шт|stk|uds|szt|adet|stuks|pz|ks|tl|rp|元)\.?)"
)
_SPACES = "[ \xa0\u2009\u202f]"
_MISSING = r"^(?:|-|NA|NULL|null|NaN|nan|None|\\N|(?i:#?n/a|n\.a\.|#nv|#н/д|н/д))$"
_ERROR = r"^#[^\s#]+[!?]$"  # a spreadsheet's: #DIV/0!, #WERT!, #NAME?
_FEW_ERRORS = 0.25  # of the cells; with more, the column as a whole is broken
_WORDS = {"1": "|".join([*written("yes"), "si"]), "0": "|".join(written("no"))}
_LOOSELY = re.compile(rf"[-−–(+\s]*{_UNIT}?[-−–(+\s]*[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?{_UNIT}?[-)%\s]*{_UNIT}?")
_SWITCH = re.compile(f"(?i){'|'.join(_WORDS.values())}")
_LARGEST = 1e15


def looks_like_number(text: str) -> bool:
    return len(text) < 50 and bool(_LOOSELY.fullmatch(text))


def looks_like_switch(text: str) -> bool:
    return bool(_SWITCH.fullmatch(text))


def is_missing(text: str) -> bool:
    return bool(re.match(f"{_MISSING}|{_ERROR}", text)) or text in "–—"


@dataclass(frozen=True)
class _Readings:
    """Each distinct value under either decimal mark: NaN where it cannot be read so."""

    by_mark: dict[str, Floats]
    missing: Mask

    def unreadable(self, mark: str) -> Mask:
        return np.isnan(self.by_mark[mark]) & ~self.missing

    def disputed(self) -> Mask:
        return np.abs(self.by_mark["."] - self.by_mark[","]) > 0

    def marks(self) -> set[str]:
        return {mark for mark in MARKS if not self.unreadable(mark).any()}


def both_readings(column: Column) -> list[Floats]:
    return [values[column.codes] for values in _read(column.values, False).by_mark.values()]


def read_numbers(
    columns: Sequence[Cells], request: Request, journal: Journal, money_columns: Sequence[Column] = ()
) -> list[Floats]:
    """A column that leaves the decimal mark open takes the one that the others agree on."""
    readings = [_read(cells.column.values, request.other_numbers) for cells in columns]
    given = request.format.decimal
    for cells, reading in zip(columns, readings, strict=True):
        _refuse_unreadable(cells, reading, request)
    proven = _proven(readings) or _proven([_read(column.values, False) for column in money_columns])
    numbers = []
    for cells, reading in zip(columns, readings, strict=True):
        marks = {given} if given else reading.marks()
        if len(marks) > 1 and reading.disputed().any():
            if len(proven) != 1:
                raise _undecided(cells, reading, request, journal)
            marks = proven
        mark = max(marks)
        if len(marks) == 1:
            journal.say("Decimal mark", MARKS[mark])
            journal.settle("decimal", mark)
        _doubt(cells, reading, mark, request, journal)
        numbers.append(reading.by_mark[mark][cells.column.codes])
    return numbers


def _proven(readings: Sequence[_Readings]) -> set[str]:
    return {mark for reading in readings if len(marks := reading.marks()) == 1 for mark in marks}


def _read(values: pa.Array, switches: bool) -> _Readings:
    texts = values
    if pc.any(pc.match_substring_regex(values, rf"[^0-9.,{EXACT}-]|.-")).as_py():
        texts = _bare(values, switches)
    exact = flags(pc.starts_with(texts, EXACT))
    texts = pc.utf8_ltrim(texts, EXACT)
    point, comma = _under(texts, ".", ","), _under(texts, ",", ".")
    missing = flags(pc.match_substring_regex(values, rf"{_MISSING}|{_ERROR}|^{_UNIT}?\s*[-–—]\s*{_UNIT}?$"))
    return _Readings({".": point, ",": np.where(exact, point, comma)}, missing)


def _bare(texts: pa.Array, switches: bool) -> pa.Array:
    """Without currency, and with any sign as a leading minus."""
    steps = [
        (_SPACES + "+", " "),
        ("[−–]", "-"),
        (rf"^([-+(]?) ?{_UNIT} ?", r"\1"),
        (rf" ?{_UNIT}( ?[-)])?$", r"\1"),
        (r"(\d[.,])--?$", r"\10"),  # a round price: 12,-
        (r"^\( ?([^-+].*?) ?\)$", r"-\1"),
        (r"^([^-+].*?) ?-$", r"-\1"),
        (r"^(?:\+|(-)) ?([\d.,])", r"\1\2"),
    ]
    if switches:
        steps += [(" ?%$", ""), *((f"(?i)^(?:{words})$", digit) for digit, words in _WORDS.items())]
    for pattern, replacement in steps:
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def _under(texts: pa.Array, mark: str, other: str) -> Floats:
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:[{split}]\d{{3}})+" for split in (other, " ", "'’"))
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    fits = pc.match_substring_regex(
        texts,
        rf"^-?(?:(?:\d+|{grouped}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+)$|^-?\d+(?:[{mark}]\d+)?[eE][-+]?\d{{1,3}}$",
    )
    digits = texts.filter(fits)
    for split in (other, " ", "'", "’"):
        digits = pc.replace_substring(digits, split, "")
    numbers = np.full(len(texts), np.nan)
    numbers[flags(fits)] = pc.replace_substring(digits, mark, ".").cast(pa.float64()).to_numpy()
    return np.where(np.abs(numbers) < _LARGEST, numbers + 0.0, np.nan)


def _refuse_unreadable(cells: Cells, reading: _Readings, request: Request) -> None:
    point, comma = reading.unreadable("."), reading.unreadable(",")
    errors = flags(pc.match_substring_regex(cells.column.values, _ERROR))
    faults = point & comma | errors & (errors.any() and errors[cells.column.codes].mean() >= _FEW_ERRORS)
    if faults.any():
        raise cells.refusal(faults, "is not a number")
    if (given := request.format.decimal) and reading.unreadable(given).any():
        fault = f"is not a number with a decimal {MARKS[given]}, which {request.section}.decimal asks for"
        raise cells.refusal(reading.unreadable(given), fault)
    if point.any() and comma.any():
        raise InputError(
            f"The numbers mix two decimal marks: {cells.first(comma)} has a point, and {cells.first(point)} a comma. "
            "Write them all alike."
        )


def _undecided(cells: Cells, reading: _Readings, request: Request, journal: Journal) -> InputError:
    """Semicolons separate the cells where the comma is decimal."""
    value = cells.column.codes[reading.disputed()[cells.column.codes].argmax()]
    point, comma = (reading.by_mark[mark][value] for mark in MARKS)
    return request.undecided(
        f"{cells.first(reading.disputed())} is {point:g} with a decimal point and {comma:g} with a decimal comma, "
        "and no other value settles it.",
        *("decimal", *sorted(MARKS, reverse=journal.agreed().get("separator") != ";")),
    )


def _doubt(cells: Cells, reading: _Readings, mark: str, request: Request, journal: Journal) -> None:
    codes = cells.column.codes
    marked = reading.missing & flags(pc.match_substring_regex(cells.column.values, r"\pL"))
    if marked.any():
        journal.doubt("missing_value", f"{cells.first(marked)} is read as an empty cell{cells.others(marked)}.")
    if reading.missing.any() and not request.other_numbers:
        journal.say("First cell without a number", cells.first(reading.missing))
    proof = reading.unreadable("," if mark == "." else ".")
    if not request.format.decimal and proof.any() and reading.disputed()[codes].sum() >= 20 * proof[codes].sum():
        journal.doubt(
            "decimal_mark",
            f"{cells.first(proof)} is nearly the only sign of a decimal {MARKS[mark]}. If it is mistyped, "
            f"values such as {cells.first(reading.disputed())} are read wrong by a factor of 1,000.",
        )
    signs = {sign for text in cells.column.values[:10_000].to_pylist() for sign in re.findall("[$€£¥₽₴₸₹₺₩]", text)}
    if len(signs) > 1:
        journal.doubt("currencies", f"{cells.where} mixes {' and '.join(sorted(signs))}. Nothing is converted.")

"""A text file as cells."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from ....errors import InputError
from ...columns.headers import is_known
from .. import limits
from ..cells import Sheet, shown
from ..journal import Journal
from ..request import Request
from ..values.date_forms import is_written_date
from ..values.numbers import looks_like_number
from .csv_cells import read_cells
from .encoding import find_encoding

_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}  # the rarer in a value, the earlier
_DECLARED = re.compile(r'(?i)"?sep=([ -~\t])"?[,;\t ]*\n')
_CELLS_WITH_BREAKS = 20_000  # as many of a column as are looked into
_UNDECODED = "\ufffd"


def read_text(path: Path, where: str, scratch: Path, request: Request, journal: Journal) -> Sheet:
    encoding = find_encoding(path, where, request, journal)
    copy = scratch / "text"
    lines = _copy_as_utf8(path, copy, encoding, where, request)
    with copy.open(encoding="utf-8", newline="") as text:
        start = text.read(2**16) + text.readline()
    declared = _DECLARED.match(start)
    separator = declared[1] if declared else request.format.separator or _separator(start)
    if declared:
        with copy.open("r+b") as file:
            file.write(b" " * (declared.end() - 1))  # blanked, so that the rows keep their numbers
    journal.say("Encoding", encoding)
    journal.settle("encoding", encoding)
    journal.say("Separator", _SEPARATORS.get(separator, repr(separator)) if separator in start else "none")
    journal.settle("separator", separator if separator in start else None)
    if re.search(rf'{re.escape(separator)} +"', start) and separator != " ":
        copy = _without_padding(copy, separator, where)
    widths = Counter(len(row) for row in _rows(start, separator) if row)
    sheet = read_cells(copy, where, separator, max(widths, key=widths.__getitem__, default=1), lines)
    _refuse_open_quote(sheet, separator)
    return sheet


def _copy_as_utf8(path: Path, copy: Path, encoding: str, where: str, request: Request) -> int:
    """Write the text with one kind of line ending, and count its lines."""
    lines = 0
    with path.open(encoding=encoding, errors="replace") as text, copy.open("wb") as target:
        while block := _next_lines(text, where, request):
            block = block.removeprefix("\ufeff")
            if faults := [at for mark in (_UNDECODED, "\0") if (at := block.find(mark)) >= 0]:
                row = lines + block.count("\n", 0, min(faults)) + 1
                raise InputError(
                    f"{where}, row {row}, is not {encoding} text: the file is damaged, or in another encoding. "
                    f"Export it again as UTF-8, or {request.advice('encoding', 'the right name')}."
                )
            lines += block.count("\n")
            limits.refuse_above(limits.MAX_ROWS, lines, "rows", where)
            target.write(block.encode() + b"\n" * (not block.endswith("\n")))
    return lines + 1


def _next_lines(text: io.TextIOBase, where: str, request: Request) -> str:
    try:
        block, rest = text.read(2**18), text.readline(limits.MAX_LINE)
    except UnicodeError as error:
        raise InputError(f"{where} cannot be decoded ({error}); {request.advice('encoding', 'another')}.") from None
    line = len(block) - block.rfind("\n") - 1 + len(rest)
    limits.refuse_above(limits.MAX_LINE, line, "characters in one line", where, "Check that it is a table.")
    return block + rest


def _rows(start: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # the full reading reports it
        rows += islice(csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=separator != " "), 300)
    return rows


def _separator(start: str) -> str:
    """The one that brings out most known headers, and then the one that splits most rows alike."""
    first, *rest = start.strip().splitlines()[:300] or [""]
    if "," not in first and not re.search(r"[\t;|]", start) and all(map(looks_like_number, filter(None, rest))):
        return ";"  # one column of numbers, whose commas are decimal

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in _rows(start, separator) if len(row) > 1]
        known = max((sum(map(is_known, row[:50])) for row in rows[:100]), default=0)
        return known if known > 1 else 0, max(Counter(map(len, rows)).values(), default=0)

    return max(_SEPARATORS, key=merit)


def _without_padding(copy: Path, separator: str, where: str) -> Path:
    """Arrow takes a quote for text if a space stands before it."""
    tight = copy.with_name("tight")
    with copy.open(encoding="utf-8", newline="") as source, tight.open("w", encoding="utf-8", newline="") as target:
        rows = csv.reader(source, delimiter=separator, skipinitialspace=True)
        try:
            csv.writer(target, delimiter=separator, lineterminator="\n").writerows(rows)
        except csv.Error:
            raise InputError(f"{where} has a quote that is not closed, before row {rows.line_num}.") from None
    return tight


def _refuse_open_quote(sheet: Sheet, separator: str) -> None:
    """Such a quote turns the rows after it into one cell. A note with line breaks holds nothing like a row."""
    width = int(np.median(sheet.widths[:1000])) if sheet.widths is not None and len(sheet) else 1
    for place, column in enumerate(sheet.columns):
        rows = np.flatnonzero(column.matches(rf"(?s)\n.*\x{ord(separator):02x}"))[:_CELLS_WITH_BREAKS]
        for row, whole in zip(rows, sheet.rows(rows) if len(rows) else (), strict=True):
            first, *later = (line.split(separator) for line in whole[place].split("\n"))
            own = [*whole[:place], *first]
            to_the_end = row == len(sheet) - 1 and column.untrimmed[column.codes[row]].as_py().endswith("\n")
            if to_the_end or (len(own) >= width and any(_is_like(cells, own, place) for cells in later)):
                raise InputError(
                    f"{sheet.place(row)}, has a quote that is not closed, so that later rows become part of the "
                    f"cell {shown(column[row])}. Close or remove the quote."
                )


def _is_like(cells: list[str], row: list[str], place: int) -> bool:
    """Whether a line is a row like this one, or the start of one up to a second stray quote."""
    kinds = [[(is_written_date(cell), looks_like_number(cell)) for cell in line] for line in (cells, row)]
    same = [ours == theirs for ours, theirs, *texts in zip(*kinds, cells, row, strict=False) if all(texts)]
    dated = any(date for date, _ in kinds[0])
    return len(cells) > 1 and (
        (len(cells) in (len(row), place + 1) and all(same)) or (len(cells) == len(row) and dated)
    )

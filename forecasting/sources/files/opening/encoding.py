"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ....errors import InputError
from ...checks.remarks import some
from ..cells import shown
from ..journal import Journal
from ..request import Request
from . import code_pages

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ENOUGH_WORDS = 2000
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def find_encoding(path: Path, where: str, request: Request, journal: Journal) -> str:
    """What the file itself shows comes before the setting, which may date from an earlier export."""
    if marked := _marked(path):
        return marked
    given, words = request.format.encoding, _foreign_words(path)
    if not words:
        return given or "utf-8"
    utf8 = sum(_decoded(word, "utf-8") is not None for word in words)
    if utf8 == len(words) or (not given and utf8 >= len(words) / 3):
        return "utf-8"  # a stray byte is then reported with its row
    if given:
        return given
    fitting = code_pages.fitting(words)
    if len({tuple(_decoded(word, name) for word in words) for name in fitting}) != 1:
        raise _undecided(words, fitting, where, request)
    if names := [shown(text) for word in words if any(map(str.isalpha, text := word.decode(fitting[0], "replace")))]:
        journal.doubt(
            "encoding",
            f"Text that is not UTF-8 is read as {fitting[0]}, which gives {some(names[:3])}. "
            f"If that is misspelt, {request.advice('encoding', 'its name')}.",
        )
    return fitting[0]


def _marked(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(4096)
    if name := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return name
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 20, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(2**16):
            yield block + file.readline(2**20)


def _foreign_words(path: Path) -> list[bytes]:
    """The distinct words that hold other bytes than ASCII, from as much of the file as it takes."""
    words: dict[bytes, None] = {}
    blocks = 0
    for block in _blocks(path):
        if not block.isascii():
            words |= dict.fromkeys(word for word in dict.fromkeys(_WORD.findall(block)) if not word.isascii())
            blocks += 1
        if len(words) >= _ENOUGH_WORDS or blocks >= 64:
            break
    return list(words)


def _decoded(word: bytes, encoding: str) -> str | None:
    try:
        return word.decode(encoding)
    except UnicodeError:
        return None


def _undecided(words: list[bytes], fitting: list[str], where: str, request: Request) -> InputError:
    from charset_normalizer import from_bytes

    names = fitting or [*(match.encoding for match in list(from_bytes(b" ".join(words)))[:3]), *code_pages.USUAL]
    names = [name for name in names if not name.startswith("utf")]
    word = max(words[:50], key=lambda word: len({word.decode(name, "replace") for name in names}))
    readings = {word.decode(name, "replace"): name for name in reversed(names)}
    listed = ", ".join(f"{shown(text)} in {name}" for text, name in reversed(readings.items()))
    doubt = f"The encoding of {where} cannot be told: one word reads {listed}."
    return request.undecided(doubt, "encoding", *dict.fromkeys(names), purpose="say which")

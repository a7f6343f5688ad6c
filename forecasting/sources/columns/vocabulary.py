"""The words of each language and till, from the files in `names/`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

_FILES: list[dict[str, str]] = [
    tomllib.loads(file.read_text(encoding="utf-8"))
    for file in sorted((files(__package__) / "names").iterdir(), key=lambda file: file.name)
    if file.name.endswith(".toml")
]
_STROKED = str.maketrans("łıø", "lio")  # Unicode does not take these apart


@lru_cache(maxsize=65536)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.translate(_STROKED)))


def _listed(language: dict[str, str], meaning: str) -> list[str]:
    return [word.strip() for word in language.get(meaning, "").split(",") if word.strip()]


def in_each_language(meaning: str) -> list[list[str]]:
    return [words for language in _FILES if (words := _listed(language, meaning))]


def written(*meanings: str) -> list[str]:
    """The words as the files spell them."""
    return sorted({word for meaning in meanings for words in in_each_language(meaning) for word in words})


_FILLERS = frozenset(written("filler"))


def bare_words(text: str) -> list[str]:
    """Without such words as `of` and `de`. The last word is never one: it may be a name, as in `Store D`."""
    words = plain(text).split()
    return [word for word in words[:-1] if word not in _FILLERS] + words[-1:]


def key(text: str) -> str:
    """The same for `Product group`, `PRODUCT_GROUP` and `ProductGroup`."""
    return "".join(bare_words(text))


@cache
def keys(meanings: str) -> frozenset[str]:
    """`meanings` are keys of the files, with spaces between."""
    return frozenset(map(key, written(*meanings.split())))


def paired(meanings: str, beside: str) -> frozenset[str]:
    """Each word with one of the others before or after it."""
    return frozenset(both for one in keys(meanings) for other in keys(beside) for both in (one + other, other + one))

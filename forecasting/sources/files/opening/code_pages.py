"""Telling code pages by their spelling. General detectors are often wrong on a few short names."""

import re

from ...columns.headers import is_known

_MOST = 0.7  # of the words must be spelt as words are
_AS_MANY = 0.1  # a code page with a share so near the best one's is its rival
_SIGNS = re.compile(r"[\xa0\xad€£¥¢№«»„“”‘’–—…•·°§©®™±×²½¼¾´¿¡]")
_CYRILLIC = re.compile(r"[А-ЯЁІЇЄҐЎ]*|(?:[А-ЯЁІЇЄҐЎ]+[а-яёіїєґў]+)+[А-ЯЁ]*|[а-яёіїєґў]+|[A-Za-z]+")
# The letters of each language. The first code page is taken unless another spells more words.
_ALPHABETS = {
    "windows-1252": ("àáâãäåæçèéêëìíîïñòóôõöøùúûüÿœšžßºªµ",),
    "windows-1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "windows-1254": ("âçğıöşüİ",),
}
_SIGN_FOR_LETTER = re.compile(r"[^\W\d][¿¾£¥][^\W\d]|[a-z]¿|^[£¥][^\W\d]|^¿[a-z]")
# What those other letters turn into, where no western language would have it: Peèivo, Døevo, Wêdliny, Gdañsk.
_NOT_WESTERN = re.compile(
    r"(?i)[aeo][èò]|è[aeiouíáéýk]|^è[^rv]|[áíéý]è|[ìò][^\W\d]"
    r"|ù[^\W\d]|ø[eiíáé]|[áíéú].*ø|ø.*[áíú]|ê(?![clmnpqstv])|ñ(?![aeiouáéíóú])|[aeiouyóœ]æ|œ(?![uid])|õ(?!e)"
    r"|ã(?![oes]|$)|º[^\W\d]{2}|û(?![clmnrt])"
)
_COMMON_HANZI = re.compile(rb"(?:[A-Za-z]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+")
_PAST_HANGUL = re.compile(rb"(?:[A-Za-z]|[\xa1-\xfe]{2})*[\xc9-\xd7]")  # Korean has the same bytes up to there

USUAL = ("windows-1251", "windows-1252")


def fitting(words: list[bytes]) -> list[str]:
    """The code pages in which nearly all words are spelt as words are. Usual headers decide among rivals."""
    texts = {name: [word[:99].decode(name, "replace") for word in words] for name in (*_ALPHABETS, USUAL[0], "gb18030")}
    latin = {name: _latin_share(texts[name], name) for name in _ALPHABETS}
    best = [name for name, share in latin.items() if share == max(latin.values())]
    shares = {name: latin[name] for name in (best[:1] if best[0] == USUAL[1] else best)}
    shares[USUAL[0]] = sum(_is_word(text, _CYRILLIC) for text in texts[USUAL[0]]) / len(words)
    if any(map(_PAST_HANGUL.match, words)):
        shares["gb18030"] = sum(bool(_COMMON_HANZI.fullmatch(word)) for word in words) / len(words)
    names = [name for name, share in shares.items() if share >= max(_MOST, max(shares.values()) - _AS_MANY)]
    headers = {name: sum(len(text) > 1 and is_known(text) for text in texts[name][:50]) for name in names}
    names = [name for name in names if headers[name] == max(headers.values())]
    # A few Russian words in capitals pair up into Chinese characters by chance.
    return [name for name in names if name != "gb18030"] if USUAL[0] in names and shares[USUAL[0]] == 1 else names


def _latin_share(texts: list[str], name: str) -> float:
    def spelt(letters: str) -> int:
        capitals = letters.upper().replace("SS", "")
        spelling = re.compile(
            rf"(?!.*[^A-Za-z]{{4}})(?![^A-Za-z]{{2,}}$)(?!.*[a-z](?![A-Zºª])[{capitals}](?![a-z]))"
            rf"[A-Za-z{letters}{capitals}]*"
        )
        return sum(_is_word(text, spelling) and not (name == USUAL[1] and _NOT_WESTERN.search(text)) for text in texts)

    return max(map(spelt, _ALPHABETS[name])) / len(texts)


def _is_word(text: str, spelling: re.Pattern[str]) -> bool:
    pieces = [piece for piece in _SIGNS.split(text) if piece]
    # Two-byte encodings come out as signs and lone letters in turn.
    lone_letters = sum(len(piece) == 1 for piece in pieces)
    return all(map(spelling.fullmatch, pieces)) and lone_letters < 3 and not _SIGN_FOR_LETTER.search(text)

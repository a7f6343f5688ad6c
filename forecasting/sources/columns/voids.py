"""Many tills mark a return or a void in a column of its own, and leave its quantity positive."""

import re

from ...formats import counted
from .headers import means, mentions, words
from .vocabulary import key, keys

KIND = "returns_as_sales"
# A cancelled or refunded sale did not last, and is left out. A reversal takes back another row's sale.
MARKS = ("cancelled", "refunded", "reversal")

_BESIDE_MARK = keys("flag date order of_sale status") | {"at", "on", "time", "fl", "yn"}
_MOMENT = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d")


def flagged_by(header: str) -> str | None:
    """The mark that a column such as `Voided`, `is_return` or `Cancelled at` stands for."""
    rest = key(header).removeprefix("is").removesuffix("flag")
    core = "".join(word for word in words(header) if word not in _BESIDE_MARK)
    return next((mark for mark in MARKS if {key(header), rest, core} & keys(mark)), None)


def is_status(header: str) -> bool:
    """Of the sale or its payment, and not of its shipping or its customer."""
    rest = " ".join(word for word in words(header) if word != "payment")
    return means(header, "status") or (mentions(rest, "status") and not mentions(rest, "other aside purchase"))


def is_moment(text: str) -> bool:
    return bool(_MOMENT.match(text)) and not text.startswith(("0000", "0001", "1899", "1900", "1970"))


def mark_of(header: str, text: str) -> str | None:
    """What a cell of this column says of its row, if it is no plain sale."""
    if (flag := flagged_by(header)) and (text.lower() in ("1", "t") or key(text) in keys("yes") or is_moment(text)):
        return flag
    return next((mark for mark in MARKS if len(text) < 40 and key(text) in keys(mark)), None)


def counted_as_sales(where: str, header: str, mark: str, rows: int) -> str:
    return f"Counted as sales, having no minus: {counted(rows, 'row')} with {mark!r} in column {header!r} ({where})."

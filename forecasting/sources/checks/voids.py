"""Many tills mark a return or a void in a column of its own, and leave its quantity positive."""

import re

from ...formats import counted
from ..columns.headers import plain

KIND = "returns_as_sales"

_WORD = (
    r"(?:return(?:s|ed)?|refund(?:s|ed)?|void(?:s|ed)?|cancell?(?:ed|ation)?|credit note|возврат(?: .*)?|отмена"
    r"|отмен[её]н|аннулирован|storno|storniert|retoure|rückgabe|retour|remboursement|annulée?|annulation|devolución"
    r"|reembolso|anulad[oa]|cancelad[oa])"
)
_YES = r"(?:1|x|y|yes|t|true|да|ja|oui|s[ií])"


def is_flag(header: str) -> bool:
    """As `Voided` or `is_return` is."""
    return bool(re.fullmatch(rf"(?:is ?)?{_WORD}(?: ?flag)?", plain(header)))


def mark_in(header: str) -> str:
    """A pattern for the cells of this column that say that their row is no sale."""
    return rf"(?i)^(?:{_WORD}|{_YES})$" if is_flag(header) else rf"(?i)^{_WORD}$"


def counted_as_sales(where: str, header: str, mark: str, rows: int) -> str:
    return (
        f"Counted as sales, having no minus: {counted(rows, 'row')} with {mark!r} in column {header!r} ({where}). "
        "Give returns a minus, or leave such rows out with source.filters."
    )

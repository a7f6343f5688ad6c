"""How a file is read."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from .base import Section

DateOrder = Literal["day_first", "month_first", "year_first"]
DecimalMark = Literal[".", ","]
Overlap = Literal["add", "last"]
Layout = Literal["long", "dates_across", "groups_across", "stores_across"]


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is not an encoding; use a name such as 'utf-8' or 'windows-1251'") from None
    return name


def _one_character(separator: str) -> str:
    separator = "\t" if separator in ("tab", r"\t") else separator
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise ValueError("give one character, such as ',' or ';', or the word 'tab'")
    return separator


Names = Annotated[tuple[str, ...], BeforeValidator(lambda value: (value,) if isinstance(value, str | int) else value)]


class FileFormat(Section):
    """Whatever is left unset is worked out from the file."""

    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    separator: Annotated[str, AfterValidator(_one_character)] | None = None
    sheets: Names | None = None
    header_row: int | None = Field(default=None, ge=0)  # 0 if there is none
    layout: Layout | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    fill_down: bool | None = None  # whether a blank date, store or group means "as above"
    total_labels: Names | None = None  # the stores or groups that are sums of other rows
    ignore: Names | None = None  # where groups or stores run across, the columns of numbers that are none
    voids: Literal["deduct", "count"] | None = None  # rows marked as void or returned, with no minus
    overlap: Overlap | None = None  # what counts where several files hold the same series and date

"""Writing rows to a worksheet, with real dates and numbers, and text that stays text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, Literal

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from ...errors import InputError

Kind = Literal[
    "text", "prose", "remark", "date", "due", "amount", "strong", "exact", "share", "change", "level", "count"
]

MOST_ROWS = 1_048_575  # below the heading
_AMOUNT = "[>=10]#,##0;[>0]0.0#;#,##0"
_DATES = {"day": "ddd d mmm yyyy", "week": "d mmm yyyy", "month": "mmm yyyy"}
_STYLES: dict[Kind, dict[str, Any]] = {
    "text": {"num_format": "@"},
    "prose": {"text_wrap": True},
    "remark": {"font_color": "#566573"},  # long, and kept to one line
    "date": {"num_format": _DATES["day"], "align": "right"},
    "due": {"num_format": _DATES["day"], "align": "right"},  # a date after which its row is out of date
    "exact": {"bold": True},
    "amount": {"num_format": _AMOUNT, "align": "right"},
    "strong": {"num_format": _AMOUNT, "bold": True},
    "share": {"num_format": "0%"},
    "change": {"num_format": "+0%;-0%;0%"},
    "level": {"num_format": "0.0%"},
    "count": {"num_format": "0"},
}
_PAST = {"font_color": "#B04A06", "bg_color": "#FDF2E7"}
_COLUMNS_A_PAGE = 20  # more would print too small to read
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#0B5CAD", "text_wrap": True, "valign": "vcenter"}


@dataclass(frozen=True)
class Field:
    heading: str | date
    kind: Kind | Literal["period"]  # a period is the date of a day, week or month
    width: int = 11


Sheet = tuple[list[Field], Iterator[Sequence[object]]]


def add_sheet(
    book: Workbook,
    name: str,
    fields: Sequence[Field],
    rows: Iterable[Sequence[object]],
    unit: str,
    frozen: int = 2,
    printed: int | None = None,
) -> None:
    """The heading and the first `frozen` columns stay in view, on the screen and on paper. So many are `printed`."""

    @cache
    def style(kind: Kind | Literal["period"]) -> Format:
        chosen = _STYLES["date"] | {"num_format": _DATES[unit]} if kind == "period" else _STYLES[kind]
        return book.add_format(chosen | {"valign": "top"})

    sheet = book.add_worksheet(name)
    sheet.set_row(0, 32)
    for column, field in enumerate(fields):
        sheet.set_column(column, column, field.width)
        look = {"align": "left" if field.kind in ("text", "prose", "remark") else "right"}
        if isinstance(field.heading, date):
            look["num_format"] = "ddd d mmm" if unit == "day" else _DATES[unit]
        _write(sheet, 0, column, field.heading, book.add_format(_HEADING | look))
    styles, line = [style(field.kind) for field in fields], 0
    for line, row in enumerate(rows, start=1):
        if line > MOST_ROWS:
            raise InputError(f"A sheet holds {MOST_ROWS:,} rows. Choose some stores, or write .csv or .parquet.")
        for column, value in enumerate(row):
            _write(sheet, line, column, value, styles[column])
    sheet.freeze_panes(1, frozen)
    sheet.autofilter(0, 0, line, len(fields) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    if frozen:
        sheet.repeat_columns(0, frozen - 1)
    if printed:
        sheet.print_area(0, 0, line, printed - 1)
    sheet.fit_to_pages(-(-(printed or len(fields)) // _COLUMNS_A_PAGE), 0)
    for column, field in enumerate(fields):
        if field.kind == "due" and line:
            _mark_when_past(book, sheet, column, line)


def _mark_when_past(book: Workbook, sheet: Worksheet, column: int, last_line: int) -> None:
    """A workbook is opened again on later days, so the reader's own clock decides. The next column is struck out."""
    date_cell = xl_rowcol_to_cell(1, column, col_abs=True)
    rule = {"type": "formula", "criteria": f"=OR(ISTEXT({date_cell}),{date_cell}<TODAY())"}
    looks: list[dict[str, Any]] = [{"num_format": '"OUT OF DATE: "yyyy-mm-dd'}, {"font_strikeout": True}]
    for place, look in enumerate(looks, column):
        sheet.conditional_format(1, place, last_line, place, rule | {"format": book.add_format(_PAST | look)})


def _write(sheet: Worksheet, line: int, column: int, value: object, style: Format) -> None:
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        sheet.write_rich_string(line, column, "<", "r", value[2:], style)  # whole, XlsxWriter takes it for its own XML
    elif isinstance(value, str):
        sheet.write_string(line, column, value, style)
    elif isinstance(value, date):
        sheet.write_datetime(line, column, value, style)
    elif value is not None:
        sheet.write_number(line, column, value, style)

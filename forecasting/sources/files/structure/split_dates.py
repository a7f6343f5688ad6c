"""Dates that are spread over columns for the year and the month, week or day."""

from dataclasses import replace

import numpy as np

from ...columns.headers import means
from ..cells import Column, Sheet, combined
from ..values.date_forms import looks_like_date
from .header_row import Header

JOINED = " + "


def with_whole_dates(sheet: Sheet, header: Header) -> tuple[Sheet, Header]:
    """Put the joined date in the place of the year, and blank the other pieces."""
    year, month, week, day = (
        next((place for place, name in enumerate(header.names) if means(name, piece)), None)
        for piece in ("year", "month", "week", "day")
    )
    if year is None or (month is None and week is None):
        return sheet, header
    by_week = week is not None and day is None
    places = [place for place in ((year, week) if by_week else (year, month, day)) if place is not None]
    if not by_week and month is None:
        return sheet, header
    pieces = [sheet.columns[place] for place in places]
    _, first, codes = np.unique(combined([p.codes for p in pieces], len(sheet)), return_index=True, return_inverse=True)
    texts = [_joined(cells, by_week) for cells in zip(*(piece.texts(first) for piece in pieces), strict=True)]
    if not any(map(looks_like_date, texts)):
        return sheet, header
    columns, names = list(sheet.columns), list(header.names)
    for place in places:
        columns[place], names[place] = Column.repeated("", len(sheet)), ""
    columns[year] = Column.of(texts).take(codes)
    names[year] = JOINED.join(header.names[place] for place in places)
    return replace(sheet, columns=columns), replace(header, names=names)


def _joined(cells: tuple[str, ...], by_week: bool) -> str:
    if all(cell.isdigit() for cell in cells):
        return ("-W" if by_week else "-").join(cells)
    return " ".join(filter(None, cells))

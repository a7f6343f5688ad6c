"""A source's settings, with all that had to be worked out written in."""

from collections.abc import Mapping
from typing import Any

from ...settings.method import merged
from ...settings.source import SourceSettings
from ..locations import is_database
from ..opening import history_of, read_sales
from .overview import sales_lines


def discover(source: SourceSettings) -> tuple[SourceSettings, list[str], list[str]]:
    """The settings, what was understood, and what looks wrong."""
    if source.url and is_database(source.url):
        from ..database.survey import survey

        source = _with(source, survey(source.url, source))
    with read_sales(source) as reading:
        lines, understood = sales_lines(reading), reading.understood
        history = history_of(reading, source, None)
    frequency, notes = history.grid.frequency, history.notes
    found: dict[str, Any] = {
        "columns": dict(understood.columns),
        "format": understood.format.model_dump(exclude_none=True),
        **understood.settings,
    }
    if frequency.unit != "day":
        found |= {"frequency": frequency.unit, "dated_by": frequency.dated_by}
    source, doubts = _with(source, found), [note.message for note in understood.notes + notes]
    if source.url and is_database(source.url):
        from ..database.voids import void_doubts

        doubts += void_doubts(source.url, source)
    return source, lines, doubts


def _with(source: SourceSettings, keys: Mapping[str, Any]) -> SourceSettings:
    given = source.model_dump(exclude_defaults=True) | {"url": source.url}  # a dump stars the password out
    return SourceSettings.model_validate(merged(given, dict(keys)))

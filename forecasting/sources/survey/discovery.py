"""A source's settings, with all that had to be worked out written in."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...settings import Settings
from ...settings.method import merged
from ...settings.source import SourceSettings
from ..chain import Note
from ..columns.questions import Answer, Question
from ..locations import is_database
from ..opening import Reading, build_chain, history_of, read_sales
from .inspection import inspect, opened
from .overview import sales_lines


class Discovery(NamedTuple):
    source: SourceSettings
    lines: list[str]  # what was understood
    doubts: list[str]  # what looks wrong
    questions: Mapping[str, Sequence[Answer]]  # the answers to those doubts that have any
    sections: dict[str, dict[str, Any]]  # of the config, beside the source
    has_articles: bool


def discover(source: SourceSettings, articles: bool = False) -> Discovery:
    in_database = bool(source.url and is_database(source.url))
    if in_database:
        from ..database.survey.sales import find_sales

        with opened(source) as schema:
            source = _with(source, find_sales(schema, source, articles))
    with read_sales(source, articles=articles) as reading:
        history, understood = history_of(reading, source, None), reading.understood
        found: dict[str, Any] = {
            "columns": dict(understood.columns),
            "format": understood.format.model_dump(exclude_none=True),
            **understood.settings,
        }
        if (frequency := history.grid.frequency).unit != "day":
            found |= {"frequency": frequency.unit, "dated_by": frequency.dated_by}
        source = _with(source, found)
        seen = inspect(source, reading, articles)
        sections, unclear = _sections(source) if in_database else ({}, [])
        if articles and seen.prices:
            sections = {"prices": seen.prices} | sections
        lines, notes = _tried(sections, source, reading, articles)
        lines = [*sales_lines(reading), *seen.lines, *lines]
    notes = [*understood.notes, *history.notes, *seen.notes, *notes]
    questions = {note.message: note.answers for note in notes if isinstance(note, Question)}
    return Discovery(
        source, lines, [*(note.message for note in notes), *unclear], questions, sections, seen.has_articles
    )


def _sections(source: SourceSettings) -> tuple[dict[str, dict[str, Any]], list[str]]:
    from ..database.survey.supply import find_supply

    with opened(source) as schema:
        return find_supply(schema, source)


def _tried(
    sections: dict[str, dict[str, Any]], source: SourceSettings, reading: Reading, articles: bool
) -> tuple[list[str], list[Note]]:
    """Reads the tables beside the sales, if a run would. Prices that cannot be read are taken out of `sections`."""
    if not (articles and sections):
        return [f"{name.capitalize()}: table {keys['table']}" for name, keys in sections.items()], []
    try:
        chain, lines = build_chain(
            reading, Settings.model_validate({"source": source, "articles": True, **sections}), None
        )
    except InputError as error:
        if not sections.pop("prices", None):
            raise
        lines, notes = _tried(sections, source, reading, articles)
        return lines, [Note("prices", f"The prices are not read. {error}"), *notes]
    return lines, list(chain.notes)


def _with(source: SourceSettings, keys: Mapping[str, Any]) -> SourceSettings:
    given = source.model_dump(exclude_defaults=True) | {"url": source.url}  # a dump stars the password out
    return SourceSettings.model_validate(merged(given, dict(keys)))

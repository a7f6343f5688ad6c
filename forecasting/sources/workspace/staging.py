"""What a database or a file is asked for, and what it hands on.

Sales arrive in the workspace as `staged`, a table or view of `date, date_clock, date_offset, store, product_group,
article, quantity, n_rows, n_empty`. A row stands for `n_rows` of the source, of which `n_empty` had no quantity.
With articles it also has `in_stock, article_name, unit`, as text.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ...settings.files import FileFormat
from ...settings.inputs import ONLY_OF_ARTICLES
from ...settings.source import SourceSettings
from ..chain import Note


@dataclass(frozen=True)
class Wanted:
    articles: bool = False
    mapped: bool = False  # the table `mapping` gives each article's group
    stores: tuple[str, ...] = ()  # the others need not be read,
    others_from: date | None = None  # but for their totals from this day on

    @property
    def details(self) -> tuple[str, ...]:
        return ONLY_OF_ARTICLES[1:] if self.articles else ()


@dataclass(frozen=True)
class Understood:
    """How a source was read: for `check` to say, and for `init` to write down."""

    lines: tuple[str, ...]
    notes: tuple[Note, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # each role's header
    format: FileFormat = field(default_factory=FileFormat)
    settings: Mapping[str, Any] = field(default_factory=dict)  # further keys of the source that were worked out
    seen: Mapping[str, str] = field(default_factory=dict)  # the headers of articles' names and prices, if not read


def store_day(source: SourceSettings, column: str = "date", by_store: bool = True) -> tuple[str, dict[str, object]]:
    """SQL for the day at its store of a row with a date, its `_clock` and its `_offset`; and the parameters for it."""
    if source.timezone is None:
        return column, {}
    parameters: dict[str, object] = {"zone": source.timezone}
    zone, naive, moment = "$zone", column, f"{column} + {column}_clock"
    if by_store and (own := source.store_timezones):
        parameters |= {"stores": list(own), "zones": list(own.values())}
        zone = "coalesce($zones[list_position($stores, store)], $zone)"
    if source.timestamps_in:
        parameters["naive_zone"] = source.timestamps_in
        naive = f"timezone({zone}, timezone($naive_zone, {moment}))::DATE"
    day = f"""CASE
        WHEN {column}_clock IS NULL THEN {column}
        WHEN {column}_offset IS NULL THEN {naive}
        ELSE timezone({zone}, timezone('UTC', {moment} - to_minutes({column}_offset)))::DATE END"""
    return day, parameters

"""From the settings to a chain, for sales in a database or in files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

from ..settings import Settings
from ..settings.source import SourceSettings
from .building import chain_of, unused_prices
from .chain import Chain
from .checks import remarks
from .checks.last_day import drop_strays, today_at
from .daily import Daily, sum_sales
from .periods.history import History, build_history
from .workspace.sales import fetch_sales, stage_sales
from .workspace.scratch import Workspace, open_workspace
from .workspace.side_tables import SideTables
from .workspace.staging import Understood, Wanted


@dataclass(frozen=True)
class Reading:
    """A source whose sales have been summed by day."""

    workspace: Workspace
    daily: Daily
    understood: Understood

    @property
    def rows(self) -> int:
        return self.daily.rows


@contextmanager
def open_chain(settings: Settings, as_of: date | None = None) -> Iterator[Chain]:
    """The source is read once, on entry, so every batch sees the same sales. `as_of` is the last day to use."""
    with read_sales(settings.source, as_of, settings.articles) as reading:
        chain, _ = build_chain(reading, settings, as_of)
        reading.workspace.release()
        yield chain


@contextmanager
def read_sales(source: SourceSettings, as_of: date | None = None, articles: bool = False) -> Iterator[Reading]:
    with open_workspace() as workspace:
        found, wanted = stage_sales(workspace, source, Wanted(articles))
        daily = sum_sales(fetch_sales(workspace.connection, source, wanted, found), source, articles, workspace.folder)
        days, strays = drop_strays(daily.days, as_of)
        strangers = set(source.store_timezones) - daily.names["store"]
        notes = daily.notes + remarks.unknown_names("The store_timezones", "store", strangers) + strays
        yield Reading(workspace, replace(daily, days=days, notes=notes), replace(found, notes=notes))


def history_of(reading: Reading, source: SourceSettings, as_of: date | None) -> History:
    return build_history(reading.daily.days, source, today_at(source), as_of)


def build_chain(reading: Reading, settings: Settings, as_of: date | None) -> tuple[Chain, list[str]]:
    """The chain, and what was understood of the tables beside its sales."""
    daily = replace(reading.daily, notes=reading.daily.notes + unused_prices(settings, settings.prices is not None))
    history, today = history_of(reading, settings.source, as_of), None if as_of else today_at(settings.source)
    fetch = SideTables(reading.workspace, settings, reading.understood).fetch
    return chain_of(daily, history, fetch, settings, reading.workspace.folder, today)

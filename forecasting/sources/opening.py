"""From the settings to a chain, for sales in a database or in files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta

from ..errors import InputError
from ..settings import Settings
from ..settings.source import SourceSettings
from .building import chain_of, unused_prices
from .chain import Chain
from .checks import remarks
from .checks.last_day import drop_strays, today_at
from .checks.plans import days_covered
from .daily import Daily, sum_sales
from .locations import is_database
from .periods.extent import Extent, usable_extent
from .periods.history import History, build_history, ends_as_before, history_within
from .reaching import location_of
from .workspace.sales import fetch_sales, stage_sales, staged_days
from .workspace.scratch import Workspace, open_workspace
from .workspace.side_tables import SideTables
from .workspace.staging import Understood, Wanted

_ZONES_APART = timedelta(days=2)  # at most, between the day that a row shows and the day at its store


@dataclass(frozen=True)
class Reading:
    """A source whose sales have been summed by day."""

    workspace: Workspace
    daily: Daily
    understood: Understood
    within: Extent | None = None  # of the whole chain, if only some stores were read

    @property
    def rows(self) -> int:
        return self.daily.rows


@contextmanager
def open_chain(
    settings: Settings, as_of: date | None = None, stores: Sequence[str] = (), extent: str = ""
) -> Iterator[Chain]:
    """The source is read once, on entry, so every batch sees the same sales. `as_of` is the last day to use.

    Given the `extent` of a whole chain, and if the source still ends where that did, only `stores` are read.
    """
    earlier = usable_extent(extent, len(set(stores)), as_of)
    with read_sales(settings.source, as_of, settings.articles, stores, earlier) as reading:
        chain, _ = build_chain(reading, settings, as_of)
        reading.workspace.connection.close()  # all is fetched, and its memory is wanted for forecasting
        yield chain


@contextmanager
def read_sales(
    source: SourceSettings,
    as_of: date | None = None,
    articles: bool = False,
    stores: Sequence[str] = (),
    extent: Extent | None = None,
) -> Iterator[Reading]:
    with open_workspace() as workspace:
        found, wanted, extent = _stage(workspace, source, Wanted(articles), stores, extent)
        daily = sum_sales(fetch_sales(workspace.connection, source, wanted, found), source, articles, workspace.folder)
        if extent is None:
            days, strays = drop_strays(daily.days, as_of)
            strangers = remarks.unknown_names(
                "The store_timezones", "store", set(source.store_timezones) - daily.names["store"]
            )
            daily = replace(daily, days=days, notes=daily.notes + strangers + strays)
        yield Reading(workspace, daily, replace(found, notes=daily.notes), extent)


def history_of(reading: Reading, source: SourceSettings, as_of: date | None) -> History:
    days, today = reading.daily.days, today_at(source)
    if reading.within:
        return history_within(days, reading.within, source, today)
    return build_history(days, source, today, as_of)


def build_chain(reading: Reading, settings: Settings, as_of: date | None) -> tuple[Chain, list[str]]:
    """The chain, and what was understood of the tables beside its sales."""
    daily = replace(reading.daily, notes=reading.daily.notes + unused_prices(settings, settings.prices is not None))
    workspace, history, partial = reading.workspace, history_of(reading, settings.source, as_of), bool(reading.within)
    sides = SideTables(workspace, settings, reading.understood, sorted(daily.names["store"]) if partial else ())
    chain, lines = chain_of(daily, history, sides.fetch, settings, workspace.folder, partial)
    return replace(chain, today=None if as_of else today_at(settings.source)), lines


def _stage(
    workspace: Workspace, source: SourceSettings, whole: Wanted, stores: Sequence[str], extent: Extent | None
) -> tuple[Understood, Wanted, Extent | None]:
    """Only `stores`, and then with the extent, if it still holds and they all have sales. Else the whole chain."""
    if extent is None:
        return *stage_sales(workspace, source, whole), None
    in_database = is_database(location_of(source))
    since = days_covered(extent.newest, extent.newest, extent.grid.of_rows)[0] - _ZONES_APART
    # Some stores' dates or numbers may be in doubt where all stores' are not.
    with suppress(InputError) if in_database else nullcontext():
        found, wanted = stage_sales(workspace, source, replace(whole, stores=tuple(stores), others_from=since))
        selling, days = staged_days(workspace.connection, source, wanted)
        if selling == set(stores) and ends_as_before(days, extent, today_at(source)):
            return found, wanted, extent
        if not in_database:  # files were read whole
            return found, replace(wanted, stores=()), None
    workspace.clear()
    return _stage(workspace, source, whole, (), None)

"""From the summed sales and the tables beside them to a chain: one path for databases, files and DataFrames."""

from dataclasses import replace
from pathlib import Path

from ..settings import Settings
from .chain import Chain, Note
from .checks.gaps import gap_notes
from .checks.plans import days_covered
from .daily import Daily
from .kept import KeptTables
from .periods.history import History
from .rows.typed import Fetch
from .side_tables.articles import read_details, read_prices
from .side_tables.context import Context
from .side_tables.drivers import read_drivers
from .side_tables.events import read_events
from .side_tables.supply import read_supply


def chain_of(
    daily: Daily, history: History, fetch: Fetch, settings: Settings, folder: Path | None, partial: bool = False
) -> tuple[Chain, list[str]]:
    """The chain, and what was understood of the tables beside its sales."""
    extent, unit, by_article = history.extent, settings.source.unit, daily.articles is not None
    sold = days_covered(history.dates[0].item(), extent.as_of, extent.frequency)
    names = {key: names for key, names in daily.names.items() if names and not partial}
    context = Context(fetch, folder, by_article, names, sold)
    events, closed = read_events(context, settings.calendar)
    drivers = read_drivers(context)
    prices = read_prices(context) if by_article else None
    details = None if daily.details is None else read_details(context, daily.details, unit)
    tables = KeptTables(daily, history, drivers, prices, details, read_supply(context))
    notes = (*daily.notes, *history.notes, *gap_notes(history.dates, extent.frequency, closed), *context.notes)
    chain = Chain(tables, extent.as_of, extent.frequency, events, closed, notes, by_article, unit)
    return replace(chain, extent=extent.model_dump_json(), partial=partial), context.lines


def unused_prices(settings: Settings, given: bool) -> tuple[Note, ...]:
    message = "The prices are not used, since no articles are forecast. Give --articles, or articles=True."
    return (Note("unused_prices", message),) if given and not settings.articles else ()

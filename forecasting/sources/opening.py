"""From the settings to a chain, whatever the source."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ..settings import Settings
from ..settings.source import SourceSettings
from .articles import load_mapping
from .chain import Chain
from .checks.gaps import gap_notes
from .checks.last_day import drop_strays
from .checks.plans import days_covered, split_closures, unlearnt_events
from .file_sales import stage_file_sales
from .locations import is_database
from .periods.history import build_history
from .reaching import location_of
from .side_tables import load_drivers, load_events
from .workspace.daily import build_daily
from .workspace.scratch import Workspace, open_workspace
from .workspace.staging import Understood
from .workspace.stored import StoredTables


@dataclass(frozen=True)
class Reading:
    """A source that has been summed into the workspace's table `daily`."""

    workspace: Workspace
    rows: int  # of the source
    understood: Understood


@contextmanager
def open_chain(settings: Settings, as_of: date | None = None) -> Iterator[Chain]:
    """The source is read once, on entry, so every batch sees the same sales. `as_of` is the last day to use."""
    with read_sales(settings.source, as_of) as reading:
        yield build_chain(reading, settings, as_of)[0]


@contextmanager
def read_sales(source: SourceSettings, as_of: date | None = None) -> Iterator[Reading]:
    location = location_of(source)
    with open_workspace() as workspace:
        connection, mapping = workspace.connection, Understood(())
        if source.articles and source.articles.file:
            mapping = load_mapping(connection, source.articles.file, source.articles)
        if is_database(location):
            from .database import stage_database_sales  # SQLAlchemy is slow to import

            found = stage_database_sales(workspace, location, source)
        else:
            found = stage_file_sales(connection, location, source)
        rows, notes = build_daily(connection, source)
        notes = found.notes + mapping.notes + notes + drop_strays(connection, as_of)
        yield Reading(workspace, rows, replace(found, lines=found.lines + mapping.lines, notes=notes))


def build_chain(reading: Reading, settings: Settings, as_of: date | None) -> tuple[Chain, tuple[str, ...]]:
    """The chain, and what was understood of its drivers and events."""
    workspace, calendar = reading.workspace, settings.calendar
    last, frequency, notes = build_history(workspace.connection, settings.source, as_of)
    events, closed, listed = load_events(workspace, settings)
    own_events, own_closed = split_closures(calendar.events)
    events, closed = own_events + events, calendar.closed + own_closed + closed
    rows = workspace.connection.execute("SELECT DISTINCT date FROM sales WHERE date <= ? ORDER BY 1", [last]).fetchall()
    dates = np.array(rows, dtype="datetime64[D]").ravel()
    sold = days_covered(dates[0].item() if rows else last, last, frequency)
    notes += gap_notes(dates, frequency, closed) + unlearnt_events(events, sold)
    tables, parts = {}, [listed]
    for number, driver in enumerate(settings.drivers, start=1):
        table = f"drivers_{number}"
        tables[table], understood = load_drivers(workspace, table, driver, settings.source, f"drivers[{number}]", sold)
        parts.append(understood)
    notes = reading.understood.notes + notes + tuple(note for part in parts for note in part.notes)
    stored = StoredTables(workspace.connection, tables)
    chain = Chain(stored, last, frequency, events, closed, notes)
    return chain, tuple(line for part in parts for line in part.lines)

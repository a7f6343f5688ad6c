"""The user's events and closed days, from the config and from a table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...errors import InputError
from ...formats import counted
from ...settings.calendar import CalendarSettings, Event, Period
from ...settings.inputs import EVENTS
from ..checks.plans import split_closures, unlearnt_events
from ..rows.typed import as_text, joined
from .context import Context


def read_events(context: Context, calendar: CalendarSettings) -> tuple[tuple[Event, ...], tuple[Period, ...]]:
    events, closed = split_closures(calendar.events)
    for fetched in context.fetch(EVENTS):
        rows = as_text(joined(list(fetched.rows(EVENTS))))[EVENTS.names].drop_duplicates().sort_values(EVENTS.names)
        listed, shut = split_closures([_event(row, fetched.where) for row in rows.itertuples(index=False)])
        events, closed = events + listed, closed + shut
        context.notes.extend(fetched.notes)
        counts = f"{counted(len(listed), 'event')} and {counted(len(shut), 'closure')}"
        context.lines.append(f"Calendar: {counts} from {fetched.where}.")
    context.notes.extend(unlearnt_events(events, context.sold))
    return events, calendar.closed + closed


def _event(row: tuple[Any, ...], where: str) -> Event:
    cells: Iterator[Any] = (
        None if pd.isna(cell) else cell.date() if isinstance(cell, pd.Timestamp) else cell for cell in row
    )
    name, start, end, store, group = cells
    if not name or not start or (end and end < start):
        raise InputError(
            f"{where} has an event named {name or 'nothing'} from {start or 'no date'} to "
            f"{end or start or 'no date'}. Give each a name and a start, and no end before its start."
        )
    return Event(name=name, start=start, end=end, stores=(store,) if store else (), groups=(group,) if group else ())

"""The user's events and drivers: which events are closures, and which plans the sales can teach nothing about."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from ...frequency import Frequency
from ...settings.calendar import Event, Period
from ..chain import Note
from ..columns.headers import plain
from .remarks import some

_CLOSED = {plain(word) for word in ("closed", "закрыто", "geschlossen", "fermé", "cerrado")}

Span = tuple[date, date]  # the first and the last day of the sales


def days_covered(first: date, as_of: date, frequency: Frequency) -> Span:
    starts, ends = frequency.spans(np.array([first, as_of], dtype="datetime64[D]"))
    return starts[0].item(), ends[1].item()


def split_closures(entries: Sequence[Event]) -> tuple[tuple[Event, ...], tuple[Period, ...]]:
    """The events proper, and the closed days that are listed among them."""
    closed = tuple(entry for entry in entries if plain(entry.name) in _CLOSED)
    return tuple(entry for entry in entries if plain(entry.name) not in _CLOSED), closed


def unlearnt_events(events: Sequence[Event], sold: Span) -> tuple[Note, ...]:
    first, last = sold
    seen = {event.name for event in events if event.start <= last and (event.end or event.start) >= first}
    if not (names := sorted({event.name for event in events if event.start > last} - seen)):
        return ()
    message = (
        "These events have no earlier date within the sales to learn from, so they do not move the forecast: "
        f"{some([repr(name) for name in names])}. List their past dates under the same name."
    )
    return (Note("unlearnt_event", message),)


def unlearnt_drivers(names: Iterable[str], sold: Span) -> tuple[Note, ...]:
    """`names` are the drivers that have no value on any day of the sales."""
    return tuple(
        Note(
            "unlearnt_driver",
            f"The driver {name} has no value from {sold[0]} to {sold[1]}, when the sales were made, "
            "so it does not move the forecast. Give its past values too.",
        )
        for name in names
    )

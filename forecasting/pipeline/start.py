"""Whether a run starts today: it can, where the days since the last sales were closed ones."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ..cleaning.closures import find_closures
from ..formats import counted
from ..panel.store import Store
from ..sources.chain import Chain, Note


def first_day(chain: Chain) -> date:
    """The first day forecast."""
    frequency = chain.frequency
    return frequency.spans(frequency.shift(chain.as_of, np.array([1])))[0][0].item()


def days_behind(chain: Chain) -> int:
    return 0 if chain.today is None else max((chain.today - first_day(chain)).days, 0)


def over_closed_days(chain: Chain, read_store: Callable[[str], Store]) -> Chain:
    """As of yesterday, if the chain has been closed since its last sales. The store that traded last speaks for it."""
    days = days_behind(chain)
    if not days or chain.frequency.unit != "day":
        return chain
    series = chain.tables.series(chain.as_of)
    store = read_store(series.sort_values(["last_date", "days_sold", "store"])["store"].iloc[-1])
    closed = find_closures(store, {}).closed[store.known :]
    if days > len(closed) or not closed[:days].all():
        return chain
    return as_of_later(chain, chain.as_of + timedelta(days=days))


def as_of_later(chain: Chain, as_of: date) -> Chain:
    """The days in between were closed ones, so the source is not stale."""
    if as_of == chain.as_of:
        return chain
    return replace(chain, as_of=as_of, notes=tuple(note for note in chain.notes if note.kind != "stale_source"))


def late_start_notes(chain: Chain, ordering: bool) -> tuple[Note, ...]:
    """A week or month has always begun before its forecast is read, which matters only to orders."""
    days = days_behind(chain)
    told = chain.frequency.unit != "day" or any(note.kind == "stale_source" for note in chain.notes)
    if not days or (told and not ordering):
        return ()
    what, are = ("Orders and cover", "are") if ordering else ("Cover", "is")
    message = (
        f"{what} {are} for {first_day(chain)}, {counted(days, 'day')} ago, and not for today: no "
        "later sales have come. Load them and run again or, if the chain was shut, list the days in calendar.closed."
    )
    return (Note("late_start", message),)

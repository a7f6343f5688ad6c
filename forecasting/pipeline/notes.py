"""What the user should be told about the data and settings of a run."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..effects.pooled import PooledEffects
from ..groups.learners.joining import Learners
from ..panel.store import Store
from ..settings import Settings
from ..sources.chain import Chain, Note

_PRESUMED = {
    True: ("closed", "If they open, list an event on that day."),
    False: ("open", "If they close, list that day under calendar.closed."),
}


def unknown_name_notes(settings: Settings, chain: Chain, catalogue: pd.DataFrame) -> tuple[Note, ...]:
    """A mistyped store or group would otherwise just never match."""
    scoped = (*settings.overrides, *settings.interventions, *chain.events, *chain.closed)
    stores = {*settings.calendar.stores, *(name for entry in scoped for name in entry.stores)}
    groups = {name for entry in scoped for name in entry.groups}
    unknown = {"store": stores - set(catalogue["store"]), "group": groups - set(catalogue["product_group"])}
    return tuple(
        Note("unknown_name", f"The settings name the {noun} {name!r}, which the sales do not have. Check its spelling.")
        for noun, names in unknown.items()
        for name in sorted(names)
    )


def learner_notes(learners: Learners) -> tuple[Note, ...]:
    return tuple(Note("member_left_out", f"{why} The forecast is made without it.") for why in learners.failures)


def store_notes(store: Store, groups: Sequence[str], pooled: PooledEffects, horizon: int) -> tuple[Note, ...]:
    notes = []
    closures = pooled.fits_of(store).closures
    if closures.missing.any() or closures.shut:
        last = store.calendar.dates[: store.known][store.turnover > 0][-1]
        kind, reading = (
            ("closed_store", "It is taken to be closed, and forecast at zero.")
            if closures.shut
            else ("late_store", "Its upload is taken to be late, and it is forecast from the days before.")
        )
        notes.append(Note(kind, f"Store {store.name} has no sales after {last}. {reading}", store.name))
    for day in (day for day in closures.presumed if day < store.known + horizon):
        state, way_out = _PRESUMED[bool(closures.closed[day])]
        message = f"Stores with no {store.calendar.label[day]} in their sales are taken to be {state}"
        notes.append(Note(f"presumed_{state}", f"{message} on {store.calendar.dates[day]}. {way_out}"))
    return (*notes, *_driver_notes(store, groups, pooled, horizon))


def _driver_notes(store: Store, groups: Sequence[str], pooled: PooledEffects, horizon: int) -> Iterator[Note]:
    known, read = store.known, {driver.name: driver for driver in pooled.design.drivers}
    first_days, _ = store.calendar.frequency.spans(store.calendar.dates)
    for name, end in sorted(store.drivers_end.items()):
        given = [store.drivers[group][name][: known + horizon] for group in groups]
        if driver := read.get(name):
            if any(driver.lacks_plan(values, known, bool(end >= first_days[known])) for values in given):
                message = f"The driver {name} lacks planned values; where it does, it is taken as {driver.default}."
                yield Note("driver_without_plan", message)
        elif any(_changes_only_ahead(values, known) for values in given):
            message = f"The driver {name} never changed while the sales were made, so its planned change"
            yield Note("unlearnt_driver", f"{message} does not move the forecast.")


def _changes_only_ahead(values: Floats, known: int) -> bool:
    past, planned = (part[~np.isnan(part)] for part in np.split(values, [known]))
    return bool(len(past) and (planned != past[-1]).any())

"""All the terms of a run, and their columns for one series."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.local_means import runs
from ..arrays import Floats, Mask
from ..calendars.clocks import Clock, Clocks, around
from ..calendars.terms import Kind, Part, Term
from ..frequency import weekdays
from ..panel.store import Store
from .drivers import Driver

PARTS: Sequence[Part] = ("weekday", "season", "event", "driver")
# Their columns differ by series, so one coefficient serves a bakery that thrives on Sundays and one that does not.
_WEEKEND_LIKE = (Term("a holiday as a Sunday", Kind.WEEKEND_LIKE), Term("its eve as a Saturday", Kind.WEEKEND_LIKE))
_SATURDAY, _SUNDAY = 5, 6
# Steps so many weeks (or months) ago. Without them, a change of the last weeks would pass for the time of year.
_RECENT_STEPS = (2, 4, 6, 8)


@dataclass(frozen=True)
class Design:
    calendar_terms: tuple[Term, ...]
    event_names: tuple[str, ...]
    drivers: tuple[Driver, ...]

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        return (
            *self.calendar_terms,
            *_WEEKEND_LIKE,
            *(Term(f"a step {age} ago", Kind.RECENT_STEP) for age in _RECENT_STEPS),
            *(Term(name, Kind.OWN_EVENT) for name in self.event_names),
            *(term for driver in self.drivers for term in driver.terms),
        )

    @cached_property
    def parts(self) -> Mask:
        """Terms by PARTS."""
        return np.array([[term.kind.value.part == name for name in PARTS] for term in self.terms])

    @cached_property
    def tiers(self) -> dict[str, Floats]:
        """The prior variance of what each tier adds to each term."""
        return {
            tier: np.array([(getattr(term.kind.value, tier) * term.size) ** 2 for term in self.terms])
            for tier in ("chain", "group", "store", "series")
        }

    @cached_property
    def variance(self) -> Floats:
        return np.sum(list(self.tiers.values()), axis=0)

    @cached_property
    def yearly(self) -> Mask:
        return np.array([term.kind in (Kind.YEAR, Kind.WEEKDAY_IN_YEAR) for term in self.terms])

    @cached_property
    def planned(self) -> Mask:
        """The terms that the user supplies."""
        return np.array([term.kind in (Kind.OWN_EVENT, Kind.DRIVER) for term in self.terms])

    def own_columns(self, store: Store, group: str, week: Floats) -> Floats:
        """Dates by the terms that follow the calendar's. `week` is the series' rough factor for each weekday."""
        calendar = store.calendar
        weekday, effect = weekdays(calendar.dates), np.log(week)
        blocks: list[np.ndarray] = [
            calendar.is_holiday * (effect[_SUNDAY] - effect[weekday]),
            calendar.is_eve * (effect[_SATURDAY] - effect[weekday]),
        ]
        age = (store.known - np.arange(len(weekday))) / (7 if calendar.frequency.unit == "day" else 1)
        blocks += [(age > 0) & (age <= recent) for recent in _RECENT_STEPS]
        own_events = [event for event in store.events if event.applies_to(store.name, group)]
        blocks += [calendar.share_of(e for e in own_events if e.name == name) for name in self.event_names]
        unknown = np.full(len(calendar.dates), np.nan)
        for driver in self.drivers:
            own = driver.scaled(store.drivers[group].get(driver.name, unknown), store.known, calendar.frequency.days)
            rivals: Floats = np.zeros(len(own))
            if driver.off_is_zero and driver.name in store.driver_means:
                rivals = store.driver_means[driver.name] / driver.unit
            blocks.append(driver.columns(own, rivals, effect[weekday], store.known, calendar.frequency))
        return np.column_stack(blocks)

    def own_clocks(self, store: Store, own_columns: Floats) -> Clocks:
        """They count from the starts and ends of the user's events and offers."""
        clocks: list[Clock] = []
        period_days = store.calendar.frequency.days
        for term, column in zip(self.terms[len(self.calendar_terms) :], own_columns.T, strict=True):
            if term.kind is Kind.OWN_EVENT:
                clocks += around(runs(column > 0)[:, 0], period_days)
            elif term.kind is Kind.DRIVER:
                clocks += next(one for one in self.drivers if one.name == term.name).clocks(column, period_days)
        return Clocks(clocks)

"""One store's sales and drivers as arrays on the run's dates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..calendars.calendar import Calendar
from ..settings.calendar import Event, Period
from .drivers import driver_values, last_listed


@dataclass(frozen=True)
class Store:
    """Arrays start at the store's first sale. The calendar and the drivers run on over the horizon."""

    name: str
    calendar: Calendar
    sales: dict[str, Floats]  # by group; 0 where unknown
    blanks: dict[str, Mask]  # of the groups that have any: the periods whose sales are unknown
    drivers: dict[str, dict[str, Floats]]  # by group, then driver; NaN where not given
    driver_means: dict[str, Floats]  # over all the store's groups
    drivers_end: dict[str, np.datetime64]  # the last day with a value, which may lie beyond the horizon
    turnover: Floats  # of all the store's groups, returns left out
    has_rows: Mask
    single_group: bool
    events: tuple[Event, ...]
    closed: tuple[Period, ...]

    @property
    def known(self) -> int:
        """How many periods lie in the past."""
        return len(self.turnover)

    def only(self, groups: Sequence[str]) -> "Store":
        return replace(
            self,
            sales={group: self.sales[group] for group in groups},
            drivers={group: self.drivers[group] for group in groups},
        )

    def before(self, periods: int) -> "Store":
        """The store as it was known so many periods earlier, when it had already opened."""
        past = slice(self.known - periods)
        return replace(
            self,
            sales={group: values[past] for group, values in self.sales.items()},
            blanks={group: blank[past] for group, blank in self.blanks.items()},
            turnover=self.turnover[past],
            has_rows=self.has_rows[past],
        )


def build_store(
    name: str,
    sales: pd.DataFrame,
    drivers: Sequence[pd.DataFrame],
    calendar: Calendar,
    known: int,
    events: Sequence[Event],
    closed: Sequence[Period],
) -> Store:
    """`sales` holds this store's rows, NaN where unknown; the first `known` dates of `calendar` lie in the past."""
    rows, groups = pd.factorize(sales["product_group"], sort=True)
    periods = calendar.frequency.periods_after(calendar.dates[0], sales["date"].to_numpy().astype("datetime64[D]"))
    table = np.zeros((len(groups), known))
    table[rows, periods] = sales["quantity"].to_numpy(dtype=float)
    blank = np.isnan(table)
    table[blank] = 0
    turnover = np.maximum(table, 0).sum(axis=0)
    start = int(np.argmax(turnover > 0) if turnover.any() else periods.min())
    calendar = calendar.cut(start)
    values = driver_values(drivers, name, list(groups), calendar.frequency, calendar.dates)
    return Store(
        name,
        calendar,
        sales={group: table[row, start:] for row, group in enumerate(groups)},
        blanks={group: blank[row, start:] for row, group in enumerate(groups) if blank[row].any()},
        drivers={group: {driver: given[row] for driver, given in values.items()} for row, group in enumerate(groups)},
        driver_means={driver: np.nan_to_num(given).mean(axis=0) for driver, given in values.items()},
        drivers_end=last_listed(drivers),
        turnover=turnover[start:],
        has_rows=np.bincount(periods, minlength=known)[start:] > 0,
        single_group=len(groups) == 1,
        events=tuple(event for event in events if not event.stores or name in event.stores),
        closed=tuple(period for period in closed if not period.stores or name in period.stores),
    )

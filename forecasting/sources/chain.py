"""A chain's data as the pipeline sees it, whatever it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Protocol

import pandas as pd

from ..frequency import Frequency
from ..settings.calendar import Event, Period


@dataclass(frozen=True)
class Note:
    """Something in the data that the user should know of, though the work can go on."""

    kind: str
    message: str
    store: str | None = None


class ChainTables(Protocol):
    """Read a few stores at a time, so that the chain never has to fit in memory."""

    def series(self, until: date) -> pd.DataFrame:
        """`store, product_group, first_date, last_date, days_sold` of each series with a row up to `until`."""

    def sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        """`date, store, product_group, quantity`, at most one row a series and date, in any order."""

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        """One frame a source: `date, store, product_group` and float columns. A null key stands for all."""


@dataclass(frozen=True)
class Chain:
    tables: ChainTables
    as_of: date  # lies on the frequency's grid
    frequency: Frequency
    events: tuple[Event, ...] = ()
    closed: tuple[Period, ...] = ()
    notes: tuple[Note, ...] = ()

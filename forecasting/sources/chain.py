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
        """`date, store, product_group, quantity`, at most one row a series and date, in any order. NaN is unknown.

        The names may be categorical.
        """

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        """One frame a source: `date, store, product_group` and float columns. A null key stands for all."""

    def articles(self, until: date) -> pd.DataFrame:
        """As `series`, with `article`. Here and in the next three, the keys are categorical."""

    def article_sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        """As `sales`, with `article` and `in_stock`, a share or NaN; ordered by the keys and the date."""

    def article_drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        """As `drivers`, with `article`: the rows that name one."""

    def prices(self, stores: Sequence[str]) -> pd.DataFrame:
        """`date, store, article, price`. A price holds until the next, and a null store stands for all."""

    def article_details(self) -> pd.DataFrame:
        """`article, name, unit` of every article of the sales; null where unknown."""

    def stock(self, stores: Sequence[str]) -> pd.DataFrame | None:
        """`store, product_group, article, on_hand, date`, row by row as given. None if no orders can be made."""

    def deliveries(self, stores: Sequence[str]) -> pd.DataFrame:
        """`store, product_group, article, date, quantity` of the open orders, row by row as given."""

    def terms(self) -> pd.DataFrame | None:
        """The three keys and every term, null where a row does not give it. None if no orders can be made."""


@dataclass(frozen=True)
class Chain:
    tables: ChainTables
    as_of: date  # lies on the frequency's grid
    frequency: Frequency
    events: tuple[Event, ...] = ()
    closed: tuple[Period, ...] = ()
    notes: tuple[Note, ...] = ()
    articles: bool = False  # whether they were read
    unit: str | None = None  # of the quantities
    today: date | None = None  # None where the user says what the last day is
    extent: str = ""  # where the sales of the whole chain begin and end, for a rerun to be cut alike
    partial: bool = False  # only some of the stores were read

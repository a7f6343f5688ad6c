"""The tables that describe each series' past."""

from .declaration import Table

PER_SERIES: tuple[Table, ...] = ()

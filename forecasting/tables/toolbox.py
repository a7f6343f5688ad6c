"""The tables of outliers and interventions."""

from .declaration import Table

PER_SERIES: tuple[Table, ...] = ()

"""How a result table is declared."""

from dataclasses import dataclass
from typing import Literal

ColumnType = Literal["VARCHAR", "DATE", "DOUBLE", "INTEGER", "BOOLEAN", "TIMESTAMP", "FLOAT[]", "BLOB"]


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    comment: str


@dataclass(frozen=True)
class Table:
    name: str
    comment: str
    columns: tuple[Column, ...]
    private: bool = False  # kept in the archive only


RUN_ID = Column("run_id", "VARCHAR", "The run that made this row; see the table runs.")
STORE = Column("store", "VARCHAR", "The store, as the source names it.")
GROUP = Column("product_group", "VARCHAR", "The product group, as the source names it.")


def series_table(name: str, comment: str, *columns: Column, private: bool = False) -> Table:
    """A table whose rows each belong to one store and group, and to one run."""
    return Table(name, comment, (STORE, GROUP, *columns, RUN_ID), private)

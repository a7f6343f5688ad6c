"""Reading from a database through SQLAlchemy Core."""

from .connecting import open_database
from .relations import find_relation
from .sales import stage_database_sales
from .tables import read_table

__all__ = ["find_relation", "open_database", "read_table", "stage_database_sales"]

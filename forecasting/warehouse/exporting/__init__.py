"""Writing result tables into the chain's own database, as shelfcast_NAME.

The tables stay and only their rows are replaced, all in one transaction. So readers see the old rows or the new, and
grants, views and indexes survive.
"""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...formats import counted
from ...names import check_names
from ...settings.operation import ExportSettings
from ...settings.source import without_password
from ...tables import PUBLIC
from ...tables.declaration import Column, Table
from .opening import open_target
from .target import Target

FOR_MANAGERS = (
    *("series", "forecasts", "totals", "cover", "outlook", "alerts", "store_alerts"),
    *("articles", "article_forecasts", "orders", "stock_alerts"),
)
_PREFIX = "shelfcast_"

Chosen = dict[str, Sequence[str]]
"""The names wanted of a column."""


def export_tables(
    results: DuckDBPyConnection, settings: ExportSettings, stores: Sequence[str] = (), groups: Sequence[str] = ()
) -> dict[str, int]:
    """Returns the rows written to each table. With stores or groups, all other rows stay as they are."""
    check_names("table", settings.tables, PUBLIC)
    tables = {_PREFIX + name: PUBLIC[name] for name in settings.tables or FOR_MANAGERS}
    chosen: Chosen = {column: names for column, names in (("store", stores), ("product_group", groups)) if names}
    for table in tables.values():
        if not chosen.keys() <= {column.name for column in table.columns}:
            raise InputError(f"The table {table.name} is not split by store and group. Leave out --store and --group.")
    with open_target(settings) as target:
        target.begin()
        for name, table in tables.items():
            _lay_out(target, name, table)
        counts = {name: _replace_rows(target, name, table, results, chosen) for name, table in tables.items()}
        target.execute("COMMIT")
    return counts


def in_words(counts: dict[str, int], settings: ExportSettings) -> str:
    tables = next(iter(counts)) if len(counts) == 1 else f"{len(counts)} tables {_PREFIX}*"
    return f"{counted(sum(counts.values()), 'row')} to {tables} in {without_password(settings.url or '')}"


def _lay_out(target: Target, name: str, table: Table) -> None:
    """Before any row is touched, since it makes MariaDB commit. An older table gains the new columns."""
    present = target.columns_of(name)
    missing = [f"{target.quoted(c.name)} {target.type_of(c)}" for c in table.columns if c.name not in present]
    if not present:
        target.execute(f"CREATE TABLE {name} ({', '.join(missing)}){target.table_options}")
        return
    for column in missing:
        target.execute(f"ALTER TABLE {name} ADD COLUMN {column}")


def _replace_rows(target: Target, name: str, table: Table, results: DuckDBPyConnection, chosen: Chosen) -> int:
    def where(mark: str) -> str:
        return " AND ".join(f"{key} IN ({', '.join([mark] * len(names))})" for key, names in chosen.items()) or "1 = 1"

    values = [value for names in chosen.values() for value in names]
    target.execute(f"DELETE FROM {name} WHERE {where(target.mark)}", values)
    columns = ", ".join(f'{_portable(column)} AS "{column.name}"' for column in table.columns)
    rows = f"FROM {table.name} WHERE {where('?')}"
    [(count,)] = results.execute(f"SELECT count(*) {rows}", values).fetchall()
    if count:
        target.load(name, results, f"SELECT {columns} {rows}", values)
    return count


def _portable(column: Column) -> str:
    """Not every database has lists or NaN."""
    name = f'"{column.name}"'
    if column.type == "FLOAT[]":
        return f"replace(list_transform({name}, lambda x: if(isfinite(x), x, NULL))::VARCHAR, 'NULL', 'null')"
    return f"if(isfinite({name}), {name}, NULL)" if column.type == "DOUBLE" else name

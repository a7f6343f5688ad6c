"""The sales of a database or of files, fetched: each row with its store's day and its product group."""

from dataclasses import replace

import numpy as np
from duckdb import DuckDBPyConnection

from ...arrays import Dates
from ...errors import InputError
from ...settings.inputs import ONLY_OF_ARTICLES
from ...settings.source import SourceSettings, without_password
from ..checks.limits import MAX_QUANTITY
from ..locations import is_database
from ..reaching import location_of
from ..rows.typed import Fetched
from .file_sales import stage_file_sales
from .mapping import load_mapping
from .scratch import Workspace, one_row
from .staging import Understood, Wanted, store_day
from .streaming import chunks


def stage_sales(workspace: Workspace, source: SourceSettings, wanted: Wanted) -> tuple[Understood, Wanted]:
    """Makes the view `staged`."""
    location, connection, mapping = location_of(source), workspace.connection, Understood(())
    if source.articles and source.articles.file:
        mapping = load_mapping(connection, source.articles.file, source.articles, wanted.articles)
        wanted = replace(wanted, mapped="product_group" in mapping.columns)
    if is_database(location):
        from ..database import stage_database_sales  # SQLAlchemy is slow to import

        found = stage_database_sales(workspace, location, source, wanted)
    else:
        found = stage_file_sales(connection, location, source, wanted)
    lines, notes = found.lines + mapping.lines, found.notes + mapping.notes
    return replace(found, lines=lines, notes=notes, settings={**found.settings, **mapping.settings}), wanted


def staged_days(connection: DuckDBPyConnection, source: SourceSettings, wanted: Wanted) -> tuple[set[str], Dates]:
    """Which of the wanted stores have sales, and the days on which any store has."""
    day, parameters = store_day(source)
    query = f"""
        SELECT list(DISTINCT store) FILTER (store IN (SELECT unnest($only))), list(DISTINCT day ORDER BY day)
        FROM (SELECT store, {day} AS day FROM staged WHERE quantity IS NOT NULL) WHERE day IS NOT NULL"""
    stores, days = one_row(connection, query, parameters | {"only": list(wanted.stores)})
    return set(stores or ()), np.array(days or [], "datetime64[D]")


def fetch_sales(connection: DuckDBPyConnection, source: SourceSettings, wanted: Wanted, found: Understood) -> Fetched:
    where = without_password(source.url or "")
    day, parameters = store_day(source)
    group = "m.product_group" if wanted.mapped else "s.product_group"
    keys = [f"{day} AS date", "store", f"{group} AS product_group"]
    if wanted.articles:
        keys += [f"s.{name}" for name in ONLY_OF_ARTICLES]
    elif source.articles:  # so that those without a group can be named
        keys.append(f"CASE WHEN coalesce(trim({group}), '') = '' THEN s.article END AS article")
    rows = "staged s" + (" LEFT JOIN mapping m ON s.article = m.article" if wanted.mapped else "")
    if wanted.stores:
        rows, parameters = f"{rows} WHERE store IN (SELECT unnest($only))", parameters | {"only": list(wanted.stores)}
    if (largest := one_row(connection, "SELECT max(abs(quantity)) FROM staged")[0] or 0) >= MAX_QUANTITY:
        raise InputError(f"{where} holds a quantity of {largest:g}, which no shop sells. Correct or remove that row.")
    if is_database(location_of(source)) and source.timezone is None:  # it has summed them by day itself
        query = f"SELECT {', '.join(keys)}, quantity::DECIMAL(38, 10)::DOUBLE AS quantity, n_rows, n_empty FROM {rows}"
    else:
        # Decimals add up to the same last bit in any order.
        sums = "sum(quantity::DECIMAL(38, 10))::DOUBLE AS quantity, sum(n_rows)::BIGINT AS n_rows"
        query = f"SELECT {', '.join(keys)}, {sums}, sum(n_empty)::BIGINT AS n_empty FROM {rows} GROUP BY ALL"
    return Fetched(where, chunks(connection, query, parameters), found.columns, found.notes)

"""From the staged rows of any source to the table `daily`: `date, store, product_group, quantity`."""

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...formats import counted
from ...settings.source import SourceSettings, without_password
from ..chain import Note
from ..checks import remarks
from ..checks.limits import MAX_QUANTITY, refuse_many_series
from ..checks.remarks import some
from ..checks.sums import sum_notes
from .scratch import one_row
from .staging import local_day
from .stored import by_store

# Decimals add up to the same last bit in any order, and a sale and its return to exactly zero.
EXACT_SUM = "sum(quantity::DECIMAL(38, 10))::DOUBLE"


def build_daily(connection: DuckDBPyConnection, source: SourceSettings) -> tuple[int, tuple[Note, ...]]:
    """Returns the number of the source's rows that went in, and what was wrong with them."""
    mapped = bool(source.articles and source.articles.file)
    connection.execute(f"""
        CREATE VIEW keyed AS
        SELECT s.* REPLACE (
            CASE WHEN trim(store) <> '' THEN store END AS store,
            {"m.product_group" if mapped else "CASE WHEN trim(product_group) <> '' THEN product_group END"}
                AS product_group
        ) FROM staged s {"LEFT JOIN mapping m ON s.article = m.article" if mapped else ""}""")
    used, notes = _account(connection, source)
    day, zones = store_day(source)
    sums = f"""
        SELECT {day} AS date, coalesce(store, $no_store) AS store, coalesce(product_group, $no_group) AS product_group,
            {EXACT_SUM} AS quantity
        FROM keyed WHERE date IS NOT NULL AND quantity IS NOT NULL GROUP BY 1, 2, 3"""
    connection.execute(by_store("daily", sums), {"no_store": remarks.NO_STORE, "no_group": source.ungrouped, **zones})
    refuse_many_series(*one_row(connection, "SELECT count(*) FROM (SELECT DISTINCT store, product_group FROM daily)"))
    for key in ("store", "product_group"):
        notes += remarks.lookalikes(key, names_in(connection, "daily", key)) + sum_notes(connection, key)
    strangers = set(source.store_timezones) - names_in(connection, "daily", "store")
    return used, notes + remarks.unknown_names("The store_timezones", "store", strangers)


def store_day(source: SourceSettings) -> tuple[str, dict[str, object]]:
    """SQL for a row's day at its store, and the parameters that it needs."""
    if source.timezone is None:
        return "date", {}
    zones: dict[str, object] = {"zone": source.timezone}
    zone = "$zone"
    if own := source.store_timezones:
        zones |= {"stores": list(own), "zones": list(own.values())}
        zone = "coalesce($zones[list_position($stores, store)], $zone)"
    if source.timestamps_in:
        zones["naive_zone"] = source.timestamps_in
    return local_day(zone, "$naive_zone" if source.timestamps_in else None), zones


def names_in(connection: DuckDBPyConnection, table: str, key: str) -> set[str]:
    return {name for (name,) in connection.execute(f"SELECT DISTINCT {key} FROM {table}").fetchall()} - {None}


def _account(connection: DuckDBPyConnection, source: SourceSettings) -> tuple[int, tuple[Note, ...]]:
    counts = one_row(
        connection,
        """
        SELECT sum(n_rows), sum(n_rows) FILTER (date IS NULL), sum(n_empty) FILTER (date IS NOT NULL), sum(used),
            sum(used) FILTER (store IS NULL), sum(used) FILTER (product_group IS NULL), max(abs(quantity)),
            sum(quantity)
        FROM (SELECT *, CASE WHEN date IS NOT NULL THEN n_rows - n_empty END AS used FROM keyed)""",
    )
    rows, no_date, no_quantity, used, no_store, no_group, largest, total = (count or 0 for count in counts)
    where = without_password(source.url or "")
    if not rows:
        way_out = "Check source.filters, which may leave out all." if source.filters else "Load sales into it first."
        raise InputError(f"{where} has no rows of sales. {way_out}")
    if not used:
        raise InputError(f"None of the {counted(rows, 'row')} of {where} has both a date and a quantity.")
    if not largest < MAX_QUANTITY:
        raise InputError(f"{where} holds a quantity of {largest:g}, which no shop sells. Correct or remove that row.")
    notes = remarks.gaps_in_rows(no_quantity, no_store, 0 if source.articles else no_group, source.ungrouped, no_date)
    notes += remarks.only_returns(total)
    if source.articles and no_group:
        notes += _ungrouped(connection, source, no_group, used)
    return used, notes


def _ungrouped(connection: DuckDBPyConnection, source: SourceSettings, rows: int, used: int) -> tuple[Note, ...]:
    count, largest, share = one_row(
        connection,
        """
        SELECT count(*), max_by(article, (sold, article), 5),
            sum(sold) / nullif((SELECT sum(abs(quantity)) FROM keyed), 0)
        FROM (SELECT coalesce(article, '') AS article, sum(abs(quantity)) AS sold FROM keyed
              WHERE product_group IS NULL AND quantity IS NOT NULL GROUP BY 1)""",
    )
    listed = some([repr(article) for article in largest], count)
    if rows == used:
        raise InputError(
            f"No article of the sales has a group in source.articles: {listed}. Check that both name the same "
            "column of articles, and write its codes alike, leading zeros included."
        )
    message = (
        f"Kept under the group {source.ungrouped!r}, for lack of a product group: {counted(count, 'article')} "
        f"({listed}), in {counted(rows, 'row')} with {share or 0:.1%} of the sales."
    )
    return (Note("ungrouped", message),)

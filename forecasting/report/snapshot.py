"""The results as the page, the workbook and the terminal read them: all of them, or some."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from ..errors import InputError
from ..names import check_names
from ..warehouse.queries import named_in
from ..warehouse.reading import open_results
from ..warehouse.timeframe import Timeframe, read_timeframe

Row = dict[str, Any]

CHOSEN = """(len($stores::VARCHAR[]) = 0 OR list_contains($stores::VARCHAR[], store))
    AND (len($groups::VARCHAR[]) = 0 OR list_contains($groups::VARCHAR[], product_group))"""
"""A condition for `Snapshot.sql`. It leaves out totals that reach beyond the chosen stores or groups."""
CHOSEN_ARTICLES = f"{CHOSEN} AND (len($articles::VARCHAR[]) = 0 OR list_contains($articles::VARCHAR[], article))"


@dataclass(frozen=True)
class Snapshot:
    connection: DuckDBPyConnection
    timeframe: Timeframe
    stores: Sequence[str] = ()
    groups: Sequence[str] = ()
    articles: Sequence[str] = ()  # codes
    suppliers: Sequence[str] = ()
    unit: str | None = None  # of amounts, where the article table names none

    def sql(self, sql: str, **more: object) -> DuckDBPyRelation:
        """A query may use the parameters below, and any more that are given."""
        parameters = {
            "stores": list(self.stores),
            "groups": list(self.groups),
            "articles": list(self.articles),
            "as_of": self.timeframe.as_of,
            "dates": self.timeframe.dates,
            "unit": self.unit,
        }
        return self.connection.sql(sql, params=named_in(sql, parameters | more))

    def rows(self, sql: str, **more: object) -> list[Row]:
        return self.sql(sql, **more).to_arrow_table().to_pylist()

    def want(self, **columns: Sequence[object]) -> None:
        """Makes the table `wanted`, for the next queries to join."""
        self.connection.register("wanted", pa.table({name: list(values) for name, values in columns.items()}))

    def alerts(self, by_store: bool) -> list[Row]:
        """The chain's alerts or each store's, with those that concern several groups whichever are chosen."""
        rows = self.rows(f"FROM {'store_alerts ORDER BY store,' if by_store else 'alerts ORDER BY'} rank")
        return [
            row
            for row in rows
            if (not self.stores or row["store"] in self.stores)
            and (not self.groups or row["product_group"] in (None, *self.groups))
        ]


def grouped(rows: Iterable[Row], *columns: str) -> defaultdict[Any, list[Row]]:
    """Rows by the value of one column, or by the tuple of several."""
    key, found = itemgetter(*columns), defaultdict(list)
    for row in rows:
        found[key(row)].append(row)
    return found


@contextmanager
def open_snapshot(
    out: Path,
    run_id: str | None = None,
    stores: Sequence[str] = (),
    groups: Sequence[str] = (),
    articles: Sequence[str] = (),
    suppliers: Sequence[str] = (),
) -> Iterator[Snapshot]:
    """An article may be given by its code or by its name."""
    with open_results(out, run_id) as connection:
        timeframe = read_timeframe(connection)
        if timeframe is None:
            raise InputError(f"{out} holds no forecasts yet. Make them with `shelfcast run`.")
        keys = connection.execute("SELECT store, product_group FROM series").fetchall()
        check_names("store", stores, {store for store, _ in keys})
        check_names("product group", groups, {group for store, group in keys if not stores or store in stores})
        snapshot = Snapshot(connection, timeframe, stores, groups, suppliers=suppliers, unit=_unit(connection))
        if suppliers:
            _check_suppliers(snapshot)
        yield replace(snapshot, articles=_codes(snapshot, articles)) if articles else snapshot


def _check_suppliers(snapshot: Snapshot) -> None:
    known = snapshot.sql(f"SELECT DISTINCT supplier FROM orders WHERE supplier IS NOT NULL AND {CHOSEN}").fetchall()
    if not known:
        raise InputError("No order here names a supplier. Give the terms a column supplier, or leave out --supplier.")
    check_names("supplier", snapshot.suppliers, {name for (name,) in known})


def _codes(snapshot: Snapshot, wanted: Sequence[str]) -> list[str]:
    known = snapshot.sql(f"SELECT DISTINCT article, name FROM articles WHERE {CHOSEN}").fetchall()
    if not known:
        raise InputError("These results have no articles. Make them with `shelfcast run --articles`.")
    check_names("article", wanted, {text for pair in known for text in pair if text is not None})
    names = set(wanted) - {code for code, _ in known}
    return sorted({code for code, name in known if code in wanted or name in names})


def _unit(connection: DuckDBPyConnection) -> str | None:
    """From the newest run's settings, so that it is known without the config."""
    newest = "SELECT settings FROM runs SEMI JOIN series USING (run_id) ORDER BY started_at DESC LIMIT 1"
    [(settings,)] = connection.execute(newest).fetchall()
    return json.loads(settings)["source"].get("unit") if settings else None

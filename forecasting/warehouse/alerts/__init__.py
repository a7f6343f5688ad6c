"""Alerts: find what is worth a look in each series, merge what is shared, and keep those with the most at stake."""

from collections.abc import Iterable, Iterator

from duckdb import DuckDBPyConnection

from ...settings.report import AlertSettings
from ...tables.rows import Block
from ..timeframe import Timeframe
from .finding import KINDS, Alert, Finding
from .merging import Shape, merge_in_chain, merge_in_store, split
from .search import find_all
from .sentences import sentence


def alert_rows(
    connection: DuckDBPyConnection, timeframe: Timeframe, settings: AlertSettings
) -> tuple[list[Block], list[Block]]:
    """The rows of the tables alerts and store_alerts."""
    shape = Shape.of(connection.execute("SELECT store, product_group FROM series").fetchall())
    sales = dict(connection.execute("SELECT store, forecast FROM outlook WHERE product_group IS NULL").fetchall())
    findings = find_all(connection, timeframe)

    def ranked(alerts: Iterable[Alert], limit: int, least_sales: float = 0) -> Iterator[Block]:
        material = [
            alert
            for alert in alerts
            if alert.at_stake > settings.min_share * max(least_sales, sum(sales[store] for store in alert.stores))
        ]
        material.sort(key=lambda alert: (-alert.at_stake, alert.lead.store, alert.lead.product_group, alert.lead.case))
        for rank, alert in enumerate(material[:limit], start=1):
            yield _row(alert, rank, sentence(alert, shape, timeframe))

    by_store: dict[str, list[Finding]] = split(findings, lambda finding: finding.store)
    in_stores = [
        row
        for store in sorted(by_store)
        for row in ranked(merge_in_store(by_store[store], shape.stores[store]), settings.per_store)
    ]
    # What matters to a tiny store is no news for the chain.
    average_store = sales[None] / len(shape.stores)
    return list(ranked(merge_in_chain(findings, shape), settings.limit, average_store)), in_stores


def _row(alert: Alert, rank: int, message: str) -> Block:
    return {
        "rank": rank,
        "store": alert.lead.store if len(alert.stores) == 1 else None,
        "product_group": alert.lead.product_group if len(alert.groups) == 1 else None,
        "kind": KINDS[alert.lead.case],
        "message": message,
        "at_stake": alert.at_stake,
        "start_date": alert.start,
        "end_date": alert.end,
        "series_count": len(alert.findings),
    }

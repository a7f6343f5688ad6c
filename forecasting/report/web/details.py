"""Reading what the pages show of many series, a few hundred at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...warehouse.queries import query
from ..snapshot import Row, Snapshot, grouped

Timeline = Mapping[str, np.ndarray]
"""Past and coming dates in one run, by column, with NaN where a column does not apply."""

_AT_A_TIME = 200
_ORDER_OF = {
    "series": "as_of",
    "forecast_members": "weight DESC, member",
    "change_points": "date",
    "segments": "segment DESC",
    "trend_fits": "segment, chosen DESC, adjusted_r2 DESC NULLS LAST, family",
    "weekday_profiles": "segment, weekday",
    "arima_models": "segment",
    "correlograms": "lag",
    "outliers": "date DESC",
    "interventions": "start_date, name",
    "diagnostics": "segment, subject, test",
}
_COMING = """
    SELECT number, forecast_parts.*, forecast, lower_80, upper_80, closed
    FROM forecast_parts JOIN forecasts USING (store, product_group, date) JOIN wanted USING (store, product_group)
    WHERE date > $as_of AND date <= $until ORDER BY date
"""


@dataclass(frozen=True)
class Details:
    timeline: Timeline
    coming: list[Row]  # the coming stretch and the one after it
    tables: dict[str, list[Row]]


def series_details(snapshot: Snapshot, keys: Sequence[tuple[str, str]]) -> Iterator[Details]:
    """In the order of `keys`."""
    until = snapshot.timeframe.shifted(2 * snapshot.timeframe.periods)
    for start in range(0, len(keys), _AT_A_TIME):
        stores, groups = zip(*keys[start : start + _AT_A_TIME], strict=True)
        snapshot.want(number=range(len(stores)), store=stores, product_group=groups)
        coming = grouped(snapshot.rows(_COMING, until=until), "number")
        tables = {
            name: grouped(
                snapshot.rows(f"FROM {name} JOIN wanted USING (store, product_group) ORDER BY {order}"), "number"
            )
            for name, order in _ORDER_OF.items()
        }
        for number, timeline in enumerate(_timelines(snapshot, "series_timelines", len(stores))):
            yield Details(timeline, coming[number], {name: rows[number] for name, rows in tables.items()})


def store_timelines(snapshot: Snapshot, stores: Sequence[str]) -> Iterator[Timeline]:
    for start in range(0, len(stores), _AT_A_TIME):
        some = stores[start : start + _AT_A_TIME]
        snapshot.want(number=range(len(some)), store=some)
        yield from _timelines(snapshot, "summed_timelines", len(some))


def chain_timeline(snapshot: Snapshot, stores: Sequence[str]) -> Timeline:
    snapshot.want(number=[0] * len(stores), store=stores)
    return _timelines(snapshot, "summed_timelines", 1)[0]


def _timelines(snapshot: Snapshot, name: str, count: int) -> list[Timeline]:
    rows = snapshot.sql(query(f"report/{name}")).to_arrow_table()
    columns = {name: rows[name].to_numpy() for name in rows.column_names}
    edges = np.searchsorted(columns.pop("number"), np.arange(count + 1))
    return [{name: values[edges[n] : edges[n + 1]] for name, values in columns.items()} for n in range(count)]

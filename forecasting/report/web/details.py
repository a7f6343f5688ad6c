"""Reading what the pages show of many series, a few hundred at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtri

from ...warehouse.queries import query
from ..snapshot import Row, Snapshot, grouped

Timeline = Mapping[str, np.ndarray]
"""Past and coming dates in one run, by column, with NaN where a column does not apply."""

_AT_A_TIME = 200  # series or stores; more would save queries and cost memory
_LEVELS = {"lower_80": 0.1, "upper_80": 0.9, "lower_95": 0.025, "upper_95": 0.975}
_SHOWN = {  # of each table, the columns and their order
    "series": ("series.*", "as_of"),
    "forecast_members": ("member, weight", "weight DESC, member"),
    "change_points": ("date, kind, size, relative_size, statistic, threshold", "date"),
    "segments": ("segment, start_date, end_date, family", "segment DESC"),
    "trend_fits": (
        "segment, family, chosen, reason, formula, r2, adjusted_r2, mean_error",
        "segment, chosen DESC, adjusted_r2 DESC NULLS LAST, family",
    ),
    "weekday_profiles": ('segment, name, "index", mean, lower_95, upper_95', "segment, weekday"),
    "arima_models": ("segment, model, reason, coefficients, sigma, aicc", "segment"),
    "correlograms": ("lag, acf, acf_band, pacf, pacf_band", "lag"),
    "outliers": ("date, kind, actual, expected, statistic", "date DESC"),
    "interventions": ("name, kind, start_date, end_date, effect, standard_error, verdict", "start_date, name"),
    "diagnostics": ("segment, subject, test, statistic, p_value, verdict", "segment, subject, test"),
}
_COMING = """
    SELECT number, forecast_parts.* EXCLUDE (store, product_group, run_id), forecast, lower_80, upper_80, closed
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
                snapshot.rows(
                    f"SELECT number, {columns} FROM {name} JOIN wanted USING (store, product_group) ORDER BY {order}"
                ),
                "number",
            )
            for name, (columns, order) in _SHOWN.items()
        }
        for number, timeline in enumerate(_timelines(snapshot, "series_timelines", len(stores))):
            yield Details(timeline, coming[number], {name: rows[number] for name, rows in tables.items()})


def store_timelines(snapshot: Snapshot, stores: Sequence[str]) -> Iterator[Timeline]:
    for start in range(0, len(stores), _AT_A_TIME):
        some = stores[start : start + _AT_A_TIME]
        snapshot.want(number=range(len(some)), store=some)
        yield from map(_with_bounds, _timelines(snapshot, "summed_timelines", len(some)))


def chain_timeline(snapshot: Snapshot, stores: Sequence[str]) -> Timeline:
    snapshot.want(number=[0] * len(stores), store=stores)
    return _with_bounds(_timelines(snapshot, "summed_timelines", 1)[0])


def _with_bounds(summed: Timeline) -> Timeline:
    """Of a gamma law, which is never negative and grows symmetric as more series are summed."""
    mean, deviation = summed["forecast"], summed["width"] / (2 * ndtri(_LEVELS["upper_80"]))
    varies = (mean > 0) & (deviation > 0)
    shape = np.divide(mean, deviation, out=np.full(len(mean), np.nan), where=varies) ** 2
    bounds = {name: np.where(varies, mean * gammaincinv(shape, level) / shape, mean) for name, level in _LEVELS.items()}
    return {**summed, **bounds}


def _timelines(snapshot: Snapshot, name: str, count: int) -> list[Timeline]:
    rows = snapshot.sql(query(f"report/{name}")).to_arrow_table()
    columns = {name: rows[name].to_numpy() for name in rows.column_names}
    edges = np.searchsorted(columns.pop("number"), np.arange(count + 1))
    return [{name: values[edges[n] : edges[n + 1]] for name, values in columns.items()} for n in range(count)]

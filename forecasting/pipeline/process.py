"""A batch of series from raw sales to result tables."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pyarrow as pa

from ..analysis.local_means import fading_sums, window_mean
from ..analysis.threads import one_thread
from ..description.describe import describe, load_kernels
from ..effects.level import deviance, surprises
from ..groups.forecast import SeriesForecast, StoreForecaster
from ..groups.rows import forecast_blocks, history_block, holdout_rows, series_row
from ..tables import PER_SERIES
from ..tables.rows import Blocks, to_arrow
from .batch import Batch, working_horizon

_LEAST_BEFORE_HOLDOUT = {"day": 14, "week": 4, "month": 4}


def process_batch(batch: Batch, run_id: str, started: Callable[[str], None] = lambda _: None) -> dict[str, pa.Table]:
    """`started` hears of each group before it is worked on."""
    today = StoreForecaster(batch.store, batch.pooled, batch.reference_groups)
    earlier = _holdout_forecaster(batch)
    results = {}
    with one_thread():
        for group in batch.methods:
            started(group)
            try:
                results[group] = _process(batch, group, today, earlier)
            except Exception as error:  # one series never stops the rest
                reason = f"The fit failed unexpectedly ({type(error).__name__}: {error})."
                results[group] = _stand_in(batch, group, today, reason)
    return _tables(batch, run_id, results)


def fallback_batch(batch: Batch, run_id: str, reason: str) -> dict[str, pa.Table]:
    """Simple forecasts for series whose worker hung or died."""
    today = StoreForecaster(batch.store, batch.pooled, batch.reference_groups)
    return _tables(batch, run_id, {group: _stand_in(batch, group, today, reason) for group in batch.methods})


def warm_up() -> None:
    """Compiles or loads the kernels, so that this time is not charged to a series."""
    load_kernels()
    ones = np.ones(8)
    window_mean(ones, ones, 1)
    fading_sums(ones, ones)
    deviance(ones, ones, 1.0)
    surprises(np.ones((8, 2)), np.arange(2), ones, 1.0, np.empty((8, 2)), 0)


def _stand_in(batch: Batch, group: str, today: StoreForecaster, reason: str) -> Blocks:
    method, store = batch.methods[group], batch.store
    steps = working_horizon(batch.horizon, method, store.calendar.frequency.default_horizon)
    forecast = today.stand_in(group, steps, method, reason)
    blocks = forecast_blocks(forecast, store, batch.horizon, method)
    return blocks | {"series": [series_row(forecast)], "history": [history_block(forecast, store)]}


def _process(batch: Batch, group: str, today: StoreForecaster, earlier: StoreForecaster | None) -> Blocks:
    method = batch.methods[group]
    forecast = _forecast(today, batch, group, batch.horizon)
    blocks, summary = forecast_blocks(forecast, batch.store, batch.horizon, method), series_row(forecast)
    if batch.forecasts_only:
        return blocks | {"series": [summary]}
    described = describe(forecast.series, method, missing=forecast.marks.mark == "missing")
    history = history_block(forecast, batch.store) | {"smoothed": described.smoothed, "trend": described.trend}
    summary |= {"seasonality_class": described.seasonality_class, "correlogram_reading": described.correlogram_reading}
    blocks |= described.blocks
    if earlier is not None:
        holdout, errors = holdout_rows(forecast, _forecast(earlier, batch, group, batch.holdout), batch.holdout)
        blocks["holdout"], summary = [holdout], summary | errors
    return blocks | forecast.interventions | {"series": [summary], "history": [history]}


def _forecast(forecaster: StoreForecaster, batch: Batch, group: str, horizon: int) -> SeriesForecast:
    method, store = batch.methods[group], batch.store
    interventions = [entry for entry in batch.interventions if entry.applies_to(store.name, group)]
    steps = working_horizon(horizon, method, store.calendar.frequency.default_horizon)
    return forecaster.forecast(group, steps, method, interventions)


def _holdout_forecaster(batch: Batch) -> StoreForecaster | None:
    store = batch.store
    if (
        batch.holdout_pooled is None
        or store.known - batch.holdout < _LEAST_BEFORE_HOLDOUT[store.calendar.frequency.unit]
    ):
        return None
    return StoreForecaster(store.before(batch.holdout), batch.holdout_pooled, batch.reference_groups)


def _tables(batch: Batch, run_id: str, results: dict[str, Blocks]) -> dict[str, pa.Table]:
    collected: Blocks = defaultdict(list)
    for group, blocks in results.items():
        keys = {"store": batch.store.name, "product_group": group, "run_id": run_id}
        for name, parts in blocks.items():
            collected[name] += [{**part, **keys} for part in parts]
    return {name: to_arrow(table, collected[name]) for name, table in PER_SERIES.items()}

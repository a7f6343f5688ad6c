"""A batch of series through the method's steps."""

from collections.abc import Callable, Iterator

import pyarrow as pa

from ..analysis.checks import attempt
from ..analysis.threads import one_thread
from ..description.describe import Description, describe
from ..groups.forecast import SeriesForecast, forecast_series
from .batch import Batch, failure
from .results import BatchResult, result_tables

Heartbeat = Callable[[str], None]
"""Hears of each group before a step works on it, so that a hang can be told from a long batch."""


def process_batch(batch: Batch, run_id: str, started: Heartbeat = lambda _: None) -> dict[str, pa.Table]:
    with one_thread():
        forecasts = forecast_groups(batch, started)
        if batch.forecasts_only:
            return result_tables(batch, run_id, BatchResult(forecasts))
        earlier = batch.held_out()
        holdouts = forecast_groups(earlier, started) if earlier else {}
        descriptions = dict(_describe_groups(batch, forecasts, started))
        return result_tables(batch, run_id, BatchResult(forecasts, holdouts, descriptions))


def fallback_batch(batch: Batch, run_id: str, reason: str) -> dict[str, pa.Table]:
    """Simple forecasts for series whose worker hung or died."""
    return result_tables(batch, run_id, BatchResult({group: batch.stand_in(group, reason) for group in batch.methods}))


def forecast_groups(batch: Batch, started: Heartbeat) -> dict[str, SeriesForecast]:
    effects, forecasts = batch.effects(), {}
    for group, method in batch.methods.items():
        started(group)
        try:
            forecasts[group] = forecast_series(
                effects, group, batch.steps(group), method, batch.interventions_of(group)
            )
        except Exception as error:  # one series never stops the rest
            forecasts[group] = batch.stand_in(group, failure(error))
    return forecasts


def _describe_groups(
    batch: Batch, forecasts: dict[str, SeriesForecast], started: Heartbeat
) -> Iterator[tuple[str, Description | str]]:
    for group, forecast in forecasts.items():
        started(group)
        yield group, attempt(describe, forecast.series, batch.methods[group], forecast.marks.mark == "missing")

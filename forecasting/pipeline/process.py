"""A batch of series through the method's steps."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pyarrow as pa

from ..analysis.checks import attempt
from ..analysis.threads import one_thread
from ..articles.demand import clean
from ..articles.forecast import forecast_articles
from ..articles.model import ArticleModel
from ..articles.result import ArticleForecasts
from ..articles.shares import plain_shares
from ..description.describe import Description, describe
from ..groups.forecast import SeriesForecast, forecast_series
from ..ordering.demand import DemandForecast
from .batch import Batch, failure
from .orders import demand_of, order_batch
from .results import BatchResult, result_tables

Heartbeat = Callable[[str], None]
"""Hears of each group before a step works on it, so that a hang can be told from a long batch."""


def _unheard(group: str) -> None:
    pass


def process_batch(batch: Batch, run_id: str, started: Heartbeat = _unheard) -> dict[str, pa.Table]:
    with one_thread():
        forecasts, articles = split_groups(batch, forecast_groups(batch, started), started)
        if batch.forecasts_only:
            return result_tables(batch, run_id, BatchResult(forecasts, articles))
        earlier = batch.held_out()
        holdouts = split_groups(earlier, forecast_groups(earlier, started), started) if earlier else ({}, {})
        descriptions = dict(_describe_groups(batch, forecasts, started))
        orders = order_batch(batch, (forecasts, articles))
        return result_tables(batch, run_id, BatchResult(forecasts, articles, *holdouts, descriptions, orders))


def fallback_batch(batch: Batch, run_id: str, reason: str) -> dict[str, pa.Table]:
    """Simple forecasts for series whose worker hung or died."""
    forecasts = {group: batch.stand_in(group, reason) for group in batch.methods}
    return result_tables(batch, run_id, BatchResult(forecasts, orders=order_batch(batch, (forecasts, {}))))


def forecast_demand(batch: Batch) -> DemandForecast:
    """Only the steps that orders rest on, for replays."""
    with one_thread():
        return demand_of(batch, split_groups(batch, forecast_groups(batch, _unheard), _unheard))


def forecast_groups(batch: Batch, started: Heartbeat) -> dict[str, SeriesForecast]:
    effects, forecasts = batch.effects(), {}
    for group, method in batch.methods.items():
        started(group)
        batch.model.learners.get_ready(partial(started, group))
        try:
            forecasts[group] = forecast_series(
                effects, group, batch.steps(group), method, batch.interventions_of(group), batch.model.learners
            )
        except Exception as error:  # one series never stops the rest
            forecasts[group] = batch.stand_in(group, failure(error))
    return forecasts


def split_groups(
    batch: Batch, forecasts: dict[str, SeriesForecast], started: Heartbeat
) -> tuple[dict[str, SeriesForecast], dict[str, ArticleForecasts]]:
    """Down to the articles, where they are switched on. Gives the groups' forecasts too, as the articles move them."""
    effects, model, moved, articles = batch.effects(), batch.model.articles, dict(forecasts), {}
    for group, given in batch.articles.items():
        started(group)
        forecast = forecasts[group]
        try:
            if isinstance(model, ArticleModel):
                demand = clean(given, batch.store, forecast.marks, forecast.pattern, effects.drivers(group))
                moved[group], articles[group] = forecast_articles(demand, forecast, model)
        except Exception as error:  # one series never stops the rest
            reason = f"{failure(error)} Its articles get their plain shares."
            moved[group] = replace(forecast, choice=replace(forecast.choice, fallback_reason=reason))
        if group not in articles:
            articles[group] = plain_shares(given, forecast)
    return moved, articles


def _describe_groups(
    batch: Batch, forecasts: dict[str, SeriesForecast], started: Heartbeat
) -> Iterator[tuple[str, Description | str]]:
    for group, forecast in forecasts.items():
        started(group)
        missing = forecast.marks.mark == "missing"
        yield group, attempt(describe, forecast.series, batch.methods[group], missing, forecast.pattern)

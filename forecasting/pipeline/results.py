"""What the steps made of a batch, and the result tables that hold it."""

from collections import defaultdict
from dataclasses import dataclass, field

import pyarrow as pa

from ..articles.result import ArticleForecasts
from ..articles.rows import article_blocks
from ..articles.shares import plain_shares
from ..description.describe import Description
from ..description.rows import description_rows
from ..groups.forecast import SeriesForecast
from ..groups.rows import forecast_blocks, history_block, holdout_rows, series_row
from ..tables import PER_SERIES
from ..tables.rows import Blocks, to_arrow
from .batch import Batch, failure


@dataclass(frozen=True)
class BatchResult:
    """Each part by group."""

    forecasts: dict[str, SeriesForecast]
    articles: dict[str, ArticleForecasts] = field(default_factory=dict)
    holdouts: dict[str, SeriesForecast] = field(default_factory=dict)
    article_holdouts: dict[str, ArticleForecasts] = field(default_factory=dict)
    descriptions: dict[str, Description | str] = field(default_factory=dict)  # or the reason why there is none
    orders: Blocks = field(default_factory=dict)  # of all groups together


def result_tables(batch: Batch, run_id: str, result: BatchResult) -> dict[str, pa.Table]:
    collected: Blocks = defaultdict(list)
    for group in result.forecasts:
        keys = {"store": batch.store.name, "product_group": group, "run_id": run_id}
        try:
            blocks = _series_blocks(batch, group, result)
        except Exception as error:  # one series never stops the rest
            blocks = _series_blocks(batch, group, BatchResult({group: batch.stand_in(group, failure(error))}))
        for name, parts in blocks.items():
            collected[name] += [{**part, **keys} for part in parts]
    for name, parts in result.orders.items():
        collected[name] += [{**part, "store": batch.store.name, "run_id": run_id} for part in parts]
    return {name: to_arrow(table, collected[name]) for name, table in PER_SERIES.items()}


def _series_blocks(batch: Batch, group: str, result: BatchResult) -> Blocks:
    forecast = result.forecasts[group]
    blocks, summary = forecast_blocks(forecast, batch.store, batch.horizon, batch.methods[group]), series_row(forecast)
    if given := batch.articles.get(group):
        made, earlier = result.articles.get(group) or plain_shares(given, forecast), result.article_holdouts.get(group)
        blocks |= article_blocks(given, made, earlier, forecast.series.frequency, batch.horizon)
    if batch.forecasts_only:
        return blocks | {"series": [summary]}
    history = history_block(forecast, batch.store)
    if group in result.descriptions:
        rows = description_rows(result.descriptions[group])
        blocks, history, summary = blocks | rows.blocks, history | rows.history, summary | rows.series
    if group in result.holdouts:
        holdout, errors = holdout_rows(forecast, result.holdouts[group], batch.holdout)
        blocks["holdout"], summary = [holdout], summary | errors
    return blocks | {"series": [summary], "history": [history]}

"""A group's forecast, or its articles', as ordering reads them."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..articles.result import ArticleForecasts
from ..groups.forecast import SeriesForecast
from ..panel.store import Store
from .demand import DemandForecast

_PAST = {"day": 420, "week": 130, "month": 48}  # periods kept; older errors have faded, and would only cost time
_NOT_ON_SALE = ("delisted", "no_sales", "store_closed")


def group_demand(store: Store, forecast: SeriesForecast, horizon: int) -> DemandForecast:
    marks, series, calendar = forecast.marks, forecast.series, store.calendar
    past = _PAST[series.frequency.unit]
    periods = past + len(marks.closed_ahead)
    closed = np.concatenate([marks.mark == "closed", marks.closed_ahead])
    idle = closed | np.concatenate([marks.mark == "not_on_sale", marks.no_sales_ahead])
    pattern = calendar.exposure if forecast.pattern is None else forecast.pattern.product
    first, last = series.frequency.spans(series.frequency.shift(calendar.dates[-1], np.arange(1 - periods, 1)))
    days = np.arange(first[0], last[-1] + 1)
    closed_days = np.repeat(_last(closed, periods), (last - first).astype(int) + 1, axis=1)
    for listed in store.closed:  # weekly and monthly sales do not show a closed day
        if not listed.groups or series.group in listed.groups:
            closed_days |= (days >= np.datetime64(listed.start)) & (days <= np.datetime64(listed.end or listed.start))
    return DemandForecast(
        series.frequency,
        series.dates[-1].item(),
        store=np.array([store.name], dtype=object),
        group=np.array([series.group], dtype=object),
        article=np.array([None]),
        on_sale=np.array([marks.status not in _NOT_ON_SALE]),
        price=np.array([np.nan]),
        sold=_last(series.values, past),
        usable=_last(marks.usable, past),
        pattern=_last(pattern * ~idle, periods),
        mean=forecast.choice.prediction.mean[None, :horizon],
        doubt=np.zeros((1, horizon)) if forecast.pattern is None else forecast.pattern.doubt[None, :horizon],
        closed=closed_days,
    )


def article_demand(group: DemandForecast, articles: ArticleForecasts) -> DemandForecast:
    demand, known = group[np.zeros(len(articles.articles), dtype=int)], group.known
    own = _last(articles.past_pattern, known)
    usable, shared = own > 0, demand.pattern[:, :known]
    # Where an article has no pattern of its own, its group's stands in.
    np.copyto(shared, own * _sums(shared, usable) / _sums(own, usable), where=usable)
    return replace(
        demand,
        article=articles.articles.astype(object),
        on_sale=demand.on_sale & (articles.status != "delisted"),
        price=articles.price.astype(float),
        sold=_last(articles.past_sales, known).astype(float),
        usable=usable,
        mean=articles.demand[:, : group.mean.shape[1]].astype(float),
    )


def _last(values: np.ndarray, count: int) -> np.ndarray:
    """Rows of the last so many values, with zeros before the first, so that all stores' rows are of one length."""
    rows = np.atleast_2d(values)[:, -count:]
    return np.hstack([np.zeros((len(rows), count - rows.shape[1]), rows.dtype), rows])


def _sums(pattern: Floats, usable: Mask) -> Floats:
    return np.maximum((pattern * usable).sum(axis=1, keepdims=True), 1e-12)

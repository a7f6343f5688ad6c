"""A group's forecast, or its articles', as ordering reads them."""

import numpy as np

from ..arrays import Floats, Mask
from ..articles.result import ArticleForecasts
from ..groups.forecast import SeriesForecast
from ..panel.store import Store
from .demand import Demand

_NOT_ON_SALE = ("delisted", "no_sales", "store_closed")


def group_demand(store: Store, forecast: SeriesForecast) -> Demand:
    marks, series = forecast.marks, forecast.series
    closed = np.concatenate([marks.mark == "closed", marks.closed_ahead])
    idle = closed | np.concatenate([marks.mark == "not_on_sale", marks.no_sales_ahead])
    pattern = store.calendar.exposure if forecast.pattern is None else forecast.pattern.product
    return Demand(
        series.frequency,
        series.dates[-1].item(),
        *(np.array([name], dtype=object) for name in (store.name, series.group, None)),
        on_sale=np.array([marks.status not in _NOT_ON_SALE]),
        price=np.array([np.nan]),
        sold=series.values[None],
        usable=marks.usable[None],
        pattern=(pattern * ~idle)[None],
        mean=forecast.choice.prediction.mean[None],
        closed=_closed_by_day(store, series.group, closed)[None],
    )


def article_demand(group: Demand, articles: ArticleForecasts) -> Demand:
    count, known = articles.past_sales.shape
    demand, usable = group[np.zeros(count, dtype=int)], articles.past_pattern > 0
    # Where an article has no pattern of its own, its group's stands in.
    own, shared = (_sums(pattern, usable) for pattern in (articles.past_pattern, demand.pattern[:, :known]))
    np.copyto(demand.pattern[:, :known], articles.past_pattern * shared / own, where=usable)
    return Demand(
        group.frequency,
        group.as_of,
        demand.store,
        demand.group,
        articles.articles.astype(object),
        on_sale=demand.on_sale & (articles.status != "delisted"),
        price=articles.price,
        sold=articles.past_sales,
        usable=usable,
        pattern=demand.pattern,
        mean=articles.demand,
        closed=demand.closed,
    )


def _sums(pattern: Floats, usable: Mask) -> Floats:
    return np.maximum((pattern * usable).sum(axis=1, keepdims=True), 1e-12)


def _closed_by_day(store: Store, group: str, closed: Mask) -> Mask:
    """Weekly and monthly sales do not show a closed day, but the settings may list it."""
    first, last = store.calendar.frequency.spans(store.calendar.dates)
    days, by_day = np.arange(first[0], last[-1] + 1), np.repeat(closed, (last - first).astype(int) + 1)
    for period in store.closed:
        if not period.groups or group in period.groups:
            by_day |= (days >= np.datetime64(period.start)) & (days <= np.datetime64(period.end or period.start))
    return by_day

"""Plain shares of the group's forecast, for when the articles' model is not to be had. Nothing here is fitted."""

import numpy as np

from ..groups.forecast import SeriesForecast
from .demand import time_on_shelf
from .result import ArticleForecasts
from .sales import ArticleSales
from .timescales import TIMESCALES

_RECENT = {"day": 28, "week": 8, "month": 3}  # periods on the shelf that make an article's share
_LEVEL_VARIANCE = 0.1


def plain_shares(given: ArticleSales, group: SeriesForecast) -> ArticleForecasts:
    series, total = group.series, group.choice.prediction.mean
    unit, sales = series.frequency.unit, np.fmax(given.sales, 0).astype(float)
    shelf = time_on_shelf(given, 1.0 * ~np.isin(group.marks.mark[given.start :].astype(str), ("closed", "missing")))
    recent = (shelf > 0) & (np.cumsum(shelf[:, ::-1] > 0, axis=1)[:, ::-1] <= _RECENT[unit])
    rate = (sales * recent).sum(axis=1) / np.maximum((shelf * recent).sum(axis=1), 1e-9)
    shares = next(part for part in (rate, sales.sum(axis=1), np.ones(len(rate))) if part.any())
    demand = np.outer(shares / shares.sum(), total)
    counted = (sales == np.rint(sales)).all(axis=1)
    squares = ((sales - rate[:, np.newaxis] * shelf) ** 2 * recent).sum(axis=1)
    dispersion = np.maximum(squares / np.maximum((sales * recent).sum(axis=1), 1e-9), counted)
    cases = {
        "delisted": (shares == 0) & sales.any(axis=1),
        "new": (shelf > 0).sum(axis=1) <= 4 * TIMESCALES[unit].week,
        "slow": ((sales > 0) & recent).sum(axis=1) < recent.sum(axis=1) / 2,
    }
    return ArticleForecasts(
        series.store,
        series.group,
        given.articles,
        series.frequency.shift(series.dates[-1], np.arange(1, len(total) + 1)),
        demand,
        on_shelf=np.ones(demand.shape),
        dispersion=dispersion[:, np.newaxis] * np.ones(demand.shape),
        level_variance=np.full(demand.shape, _LEVEL_VARIANCE),
        counted=counted,
        status=np.select(list(cases.values()), list(cases), "regular").astype(object),
        price=given.next_price,
        past_sales=sales,
        past_pattern=shelf,
    )

"""The rows of the tables `article_forecasts` and `articles`."""

import numpy as np
import pyarrow as pa

from ..arrays import Floats
from ..frequency import Frequency
from ..tables.rows import Block, Blocks
from ..task import LEVELS, QUANTILES
from .bounds import quantiles
from .result import ArticleForecasts
from .sales import ArticleSales
from .timescales import TIMESCALES

_RECENT = {"day": 56, "week": 26, "month": 12}  # periods of sales that are kept for the charts


def article_blocks(
    given: ArticleSales, made: ArticleForecasts, earlier: ArticleForecasts | None, frequency: Frequency, horizon: int
) -> Blocks:
    """`earlier` is the forecast from before the holdout."""
    count, ahead = len(made.articles), np.s_[:, :horizon]
    bounds = quantiles(made.demand[ahead], made.variance[ahead], made.on_shelf[ahead], made.counted, LEVELS)
    forecasts = {
        "article": np.repeat(made.articles, horizon),
        "date": np.tile(made.dates[:horizon], count),
        "forecast": made.mean[ahead].ravel(),
        **dict(zip(QUANTILES, bounds.reshape(len(LEVELS), -1), strict=True)),
    }
    recent = np.where(made.past_pattern > 0, given.sales, np.nan)[:, -_RECENT[frequency.unit] :]
    summary = {
        "article": made.articles,
        "name": given.names,
        "unit": given.units,
        "status": made.status,
        "first_sale": given.first_sale,
        "last_sale": given.last_sale,
        "price": _as_written(made.price),
        "recent_sales": list(recent),
        **_first_week(made, TIMESCALES[frequency.unit].week),
        **(_holdout(given, made, earlier, frequency.season) if earlier else {}),
    }
    return {"article_forecasts": [forecasts], "articles": [summary]}


def _as_written(values: Floats) -> Floats:
    """2.99, and not the 2.9900000095 that single precision makes of it."""
    return pa.array(values).cast(pa.string()).cast(pa.float64()).to_numpy()


def _first_week(made: ArticleForecasts, periods: int) -> Block:
    demand, mean = made.demand[:, :periods], made.mean[:, :periods].sum(axis=1, keepdims=True)
    total = demand.sum(axis=1, keepdims=True)
    level = np.minimum(made.level_variance[:, :periods, np.newaxis], made.level_variance[:, np.newaxis, :periods])
    variance = (demand * made.dispersion[:, :periods]).sum(axis=1) + np.einsum("is,ist,it->i", demand, level, demand)
    on_shelf = np.divide(mean, total, out=np.ones_like(total), where=total > 0)
    lower, upper = quantiles(total, variance[:, np.newaxis], on_shelf, made.counted, np.array([0.1, 0.9]))
    return {"week_forecast": mean[:, 0], "week_lower_80": lower[:, 0], "week_upper_80": upper[:, 0]}


def _holdout(given: ArticleSales, made: ArticleForecasts, earlier: ArticleForecasts, season: int) -> Block:
    """Days that say nothing of demand are left out, and so are articles that had not yet sold."""
    known = earlier.past_sales.shape[1]
    actual = np.nan_to_num(given.sales[:, known:]).astype(float)
    scored = (made.past_pattern[:, known:] > 0) & earlier.past_sales.any(axis=1, keepdims=True)
    periods, sold = scored.sum(axis=1), (np.abs(actual) * scored).sum(axis=1)
    back = (
        known - season + np.arange(actual.shape[1]) % season if known >= season else np.full(actual.shape[1], known - 1)
    )
    summary = {"holdout_periods": periods.astype(np.int32), "holdout_sales": np.where(periods > 0, sold, np.nan)}
    for name, forecast in (
        ("holdout", earlier.mean[:, : actual.shape[1]]),
        ("naive", np.fmax(given.sales[:, back], 0)),
    ):
        misses = (np.abs(forecast - actual) * scored).sum(axis=1)
        summary |= {f"{name}_mae": misses / np.where(periods > 0, periods, np.nan)}
        summary |= {f"{name}_wape": misses / np.where(sold > 0, sold, np.nan)}
    return summary

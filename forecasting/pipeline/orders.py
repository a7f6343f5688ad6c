"""A batch's orders, and the margin that a sample of the chain teaches them."""

from collections.abc import Iterable

from ..articles.result import ArticleForecasts
from ..articles.shares import plain_shares
from ..groups.forecast import SeriesForecast
from ..ordering.demand import DemandForecast
from ..ordering.from_forecasts import article_demand, group_demand
from ..ordering.margin import learn_margin
from ..ordering.quantity import Margin
from ..ordering.rows import order_blocks
from ..ordering.terms import Terms
from ..sources.chain import Note
from ..tables.rows import Blocks
from .batch import Batch
from .supply import ChainSupply

# The margin's sample ends with the store that fills one of these. More would cost time, and steady it little.
_MARGIN_ARTICLES = 2000
MARGIN_GROUPS = 200

Forecasts = tuple[dict[str, SeriesForecast], dict[str, ArticleForecasts]]


def order_batch(batch: Batch, forecasts: Forecasts) -> Blocks:
    if batch.supply is None or not len(batch.supply.stock.group):
        return {}
    stock, terms = batch.supply.stock, batch.supply.terms
    try:
        demand = demand_of(batch, forecasts)
        rows = demand.rows_of(stock.group, stock.article)
        return order_blocks(demand[rows[rows >= 0]], stock[rows >= 0], terms[rows >= 0], batch.model.margin)
    except Exception as error:  # orders never cost a forecast
        message = f"No orders could be made for this group ({type(error).__name__}: {error}). Order it by hand."
        at_stake = sum(float(forecast.choice.prediction.mean.sum()) for forecast in forecasts[0].values())
        alert = {"kind": "no_orders", "at_stake": at_stake, "message": message}
        return {"stock_alerts": [alert | {"product_group": group} for group in sorted({*stock.group})]}


def demand_of(batch: Batch, forecasts: Forecasts) -> DemandForecast:
    """Over the default horizon, so that the one asked for changes no order."""
    groups, articles = forecasts
    horizon, parts = batch.store.calendar.frequency.default_horizon, []
    for group, forecast in groups.items():
        demand = group_demand(batch.store, forecast, horizon)
        if given := batch.articles.get(group):
            demand = article_demand(demand, articles.get(group) or plain_shares(given, forecast))
        parts.append(demand)
    return DemandForecast.joined(parts)


def margin_from(stores: Iterable[DemandForecast], supply: ChainSupply) -> Margin:
    """The stock plays no part, so a count changes no other article's order."""
    demands: list[DemandForecast] = []
    terms, groups = [], 0
    try:
        for demand in stores:
            own, sound, _ = supply.terms_of(demand.store[0], demand.group, demand.article)
            demands.append(demand[sound])
            terms.append(own[sound])
            groups += len({*demand.group})
            if groups >= MARGIN_GROUPS or sum(len(part.group) for part in demands) >= _MARGIN_ARTICLES:
                break
        return learn_margin(DemandForecast.joined(demands), Terms.joined(terms))
    except Exception as error:  # the paths' own quantile is still a sound order
        return Margin(failure=f"{type(error).__name__}: {error}")


def margin_notes(margin: Margin) -> tuple[Note, ...]:
    message = f"The chain's past could not be replayed ({margin.failure}), so the orders' margin is not corrected."
    return (Note("no_margin", message),) if margin.failure else ()

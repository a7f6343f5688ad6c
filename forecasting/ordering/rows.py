"""Orders and their alerts as rows of the result tables."""

from collections import defaultdict

import numpy as np

from ..tables.rows import Block, Blocks
from .alerts import find_alerts
from .demand import DemandForecast
from .orders import Orders, make_orders
from .quantity import Margin
from .reasons import reasons
from .stock import Stock
from .terms import Terms

_PATH_CELLS = 2048  # articles × days in one go; more would save little time, and memory grows with it


def order_blocks(demand: DemandForecast, stock: Stock, terms: Terms, margin: Margin) -> Blocks:
    blocks: Blocks = defaultdict(list)
    for rows in chunks(terms):
        orders = make_orders(demand[rows], stock[rows], terms[rows], margin)
        blocks["orders"].append({name: values[orders.demand.on_sale] for name, values in _columns(orders).items()})
        for alert in find_alerts(orders):
            fields = {name: value for name, value in vars(alert).items() if name != "row"}
            keys = {"product_group": orders.demand.group[alert.row], "article": orders.demand.article[alert.row]}
            blocks["stock_alerts"].append(keys | fields)
    blocks["stock_alerts"].sort(key=lambda alert: -alert["at_stake"])
    return blocks


def chunks(terms: Terms) -> list[slice]:
    size = max(_PATH_CELLS // int(terms.reach.max(initial=1)), 8)
    return [slice(first, first + size) for first in range(0, len(terms.lead), size)]


def _columns(orders: Orders) -> Block:
    demand, schedule = orders.demand, orders.schedule
    return {
        "product_group": demand.group,
        "article": demand.article,
        "supplier": orders.terms.supplier,
        "order_date": demand.first_day + schedule.order,
        "delivery_date": demand.first_day + schedule.delivery,
        "quantity": orders.quantity.ordered,
        "reason": np.array(reasons(orders), dtype=object),
        "pack": orders.terms.pack,
        "next_delivery_date": demand.first_day + schedule.next_delivery,
        "on_hand": orders.stock.on_hand,
        "on_order": orders.position.on_order,
        "stock_at_delivery": orders.need.left.mean(axis=1),
        "demand": orders.cycle_demand,
        "stockout_chance": orders.stockout_chance,
        "expected_waste": orders.waste,
    }

"""The method: from demand, stock and terms to each article's next order."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np

from ..arrays import Floats, Ints, Mask
from .demand import DemandForecast
from .need import Need, days_to_simulate, simulate_need
from .position import Position, take_position
from .quantity import Margin, Quantity, choose_quantity, mean_excess, unit_costs
from .schedule import Schedule, days_to_plan, plan_schedule
from .shelf import CRUMB
from .spread import spread_ahead
from .stock import Stock
from .terms import Terms

PATHS = 512  # chance then moves a quantity by about a tenth of demand's deviation; time grows in proportion


@dataclass(frozen=True)
class Orders:
    demand: DemandForecast
    stock: Stock
    terms: Terms
    closed: Mask  # by day
    expected: Floats  # by day
    schedule: Schedule
    position: Position
    need: Need
    quantity: Quantity
    stockout_chance: Floats

    @property
    def cycle_demand(self) -> Floats:
        """Expected from the delivery until the next."""
        days = np.arange(self.expected.shape[1])
        within = (days >= self.schedule.delivery[:, None]) & (days < self.schedule.next_delivery[:, None])
        return (self.expected * within).sum(axis=1)

    @property
    def waste(self) -> Floats:
        return mean_excess(self.quantity.ordered[:, None], self.need.sellable)


def make_orders(demand: DemandForecast, stock: Stock, terms: Terms, margin: Margin) -> Orders:
    closed = demand.closed_days(0, days_to_plan(terms))
    schedule = plan_schedule(terms, closed, demand.first_day)
    expected = demand.expected(days_to_simulate(schedule, terms.life))
    position = take_position(stock, terms, schedule, closed, demand.first_day, expected.shape[1])
    spread = spread_ahead(demand, terms.reach)
    need = simulate_need(expected, spread, position.supply, schedule, terms.life, seeds_of(demand), PATHS)
    quantity = choose_quantity(need, terms, unit_costs(terms, schedule, margin.of(terms)))
    chance = _stockout_chance(need, quantity.ordered, margin.service)
    return Orders(demand, stock, terms, closed, expected, schedule, position, need, quantity, chance)


def seeds_of(demand: DemandForecast) -> Ints:
    """From the key alone, so that a rerun orders the same."""
    keys = zip(demand.store, demand.group, demand.article, strict=True)
    return np.array([crc32("\0".join(map(str, key)).encode()) for key in keys])


def _stockout_chance(need: Need, ordered: Floats, margin: float) -> Floats:
    """That of the paths, corrected by what the chain's past showed of them."""
    chance = ((need.short > ordered[:, None] + CRUMB) | (need.lost_after > CRUMB)).mean(axis=1)
    return chance * np.exp(margin) / (chance * np.exp(margin) + 1 - chance)

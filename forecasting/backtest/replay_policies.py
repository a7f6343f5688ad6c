"""The two policies of a replay, and all that they know on a day of it."""

from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Mask
from ..ordering.demand import DemandForecast
from ..ordering.need import simulate_need
from ..ordering.orders import PATHS, seeds_of
from ..ordering.quantity import Margin, choose_quantity, unit_costs
from ..ordering.rows import chunks
from ..ordering.schedule import Schedule, days_to_plan
from ..ordering.shelf import Supply
from ..ordering.simple_rule import RECENT, simple_order
from ..ordering.spread import Spread, spread_ahead
from ..ordering.terms import Terms
from ..pipeline.plan import Plan
from ..pipeline.process import forecast_demand
from ..pipeline.supply import ChainSupply

POLICIES = ("shelfcast", "simple rule")
_LONGEST_PERIOD = 31


class Policies:
    """Rows are those of `keys`. Both policies know the sales up to the last origin that `forecast` was given."""

    def __init__(
        self,
        keys: pd.DataFrame,
        terms: Terms,
        sold: Floats,
        start: np.datetime64,
        plan_at: Callable[[date], Plan],
        supply: ChainSupply,
    ) -> None:
        self._terms, self._sold, self._start, self._plan_at, self._supply = terms, sold, start, plan_at, supply
        self._rows = {key: row for row, key in enumerate(keys.itertuples(index=False, name=None))}
        self._frequency, self._margin = supply.chain.frequency, Margin()
        count, days = len(keys), days_to_plan(terms) + terms.longest_life + _LONGEST_PERIOD
        self._expected, self._closed = np.zeros((count, days)), np.zeros((count, days), dtype=bool)
        self._spread = Spread(np.zeros(count), np.zeros(count), np.zeros(count, dtype=bool))
        self._seeds = np.zeros(count, dtype=int)
        self.listed = np.zeros(count, dtype=bool)  # it had been sold by the origin
        self.out_of_stock = np.zeros(count)  # the share of the periods played so far

    def forecast(self, origin: date, played: int) -> None:
        """`played` periods of the replay lie up to the origin. The margin is learnt once, before the first."""
        plan, recent = self._plan_at(origin), RECENT[self._frequency.unit]
        if not played:
            self._margin = plan.learn_margin(plan.models[0], self._supply)
        self.origin, self._recent = origin, self._sold[:, played : played + recent].copy()
        for demand in map(forecast_demand, plan.batches()):
            self._made_on = int((demand.first_day - self._start).astype(int))
            keys = zip(demand.store, demand.group, demand.article, strict=True)
            rows = np.array([self._rows.get(key, -1) for key in keys])
            if (rows >= 0).any():
                self._take(demand[rows >= 0], rows[rows >= 0], played)

    def _take(self, demand: DemandForecast, rows: Ints, played: int) -> None:
        days = self._expected.shape[1]
        self._expected[rows] = demand.expected(days) * demand.on_sale[:, None]
        self._closed[rows], self._seeds[rows], self.listed[rows] = demand.closed_days(0, days), seeds_of(demand), True
        for name, values in vars(spread_ahead(demand, self._terms.reach[rows])).items():
            getattr(self._spread, name)[rows] = values
        if self._frequency.unit == "day":  # the rule, too, knows when the store was closed
            self._recent[rows] = np.where(demand.closed_days(-self._recent.shape[1], 0), np.nan, self._recent[rows])
        hidden = ~demand.usable & (demand.pattern[:, : demand.known] > 0) & (demand.usable.cumsum(axis=1) > 0)
        self.out_of_stock[rows] = hidden[:, -max(played, 1) :].mean(axis=1) * demand.on_sale

    @property
    def daily_mean(self) -> Floats:
        return np.ma.masked_invalid(self._recent).mean(axis=1).filled(0) / self._frequency.days

    def closed(self, day: int) -> Mask:
        return self._closed[:, day - self._made_on :]

    def by_day(self, period: int, day: int, length: int) -> Floats:
        """What really sold in a period that begins on that day, spread evenly over the days that it was open."""
        is_open = ~self.closed(day)[:, :length]
        is_open |= ~is_open.any(axis=1, keepdims=True)
        sold = np.nan_to_num(self._sold[:, RECENT[self._frequency.unit] + period])
        return is_open * (sold / is_open.sum(axis=1))[:, None]

    def order(self, day: int, rows: Ints, schedule: Schedule, supply: Supply) -> Floats:
        terms, ahead = self._terms[rows], np.s_[day - self._made_on :]
        expected, quantity = self._expected[rows, ahead][:, : supply.arrived.shape[-1]], np.empty((2, len(rows)))
        for part in chunks(terms):
            own, when, shelf = terms[part], schedule[part], Supply(supply.arrived[0, part], supply.expired[0, part])
            spread, seeds = self._spread[rows[part]], self._seeds[rows[part]]
            need = simulate_need(expected[part], spread, shelf, when, own.life, seeds, PATHS)
            quantity[0, part] = choose_quantity(need, own, unit_costs(own, when, self._margin.of(own))).ordered
        trading = ~self.closed(day)[rows] | (self._frequency.unit != "day")
        periods = np.hstack([np.zeros((len(rows), 1)), trading.cumsum(axis=1)]) / self._frequency.days
        position = supply.arrived[1, :, -1] - supply.expired[1, :, 0]
        quantity[1] = simple_order(self._recent[rows], periods, position, terms, schedule)
        return quantity

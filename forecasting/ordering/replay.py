"""Past days played again, with several policies side by side on the same sales."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from .need import days_to_simulate
from .schedule import Schedule, days_to_plan, plan_schedule
from .shelf import CRUMB, Supply, sell
from .terms import Terms

Policies = Callable[[int, Ints, Schedule, Supply], Floats]
"""From the day, the rows that order on it, and their schedule and supply from that day on: policies by those rows."""


@dataclass(frozen=True)
class Outcome:
    """Policies by articles, from each article's first delivery on."""

    days: Floats
    demand: Floats
    lost: Floats
    held: Floats  # the stock at the close of each day, added up
    waste: Floats
    spans: Floats  # between two deliveries
    spans_short: Floats

    def cost(self, terms: Terms) -> Floats:
        return terms.shortage_cost * self.lost + terms.holding_cost * self.held + terms.waste_cost * self.waste


class Replay:
    """Every policy starts with the same stock: enough for the lead time, at `daily` sales."""

    def __init__(self, terms: Terms, daily: Floats, first_day: np.datetime64, days: int, policies: int) -> None:
        count = len(daily)
        self._terms, self._first_day, self._days, self.day = terms, first_day, days, 0
        self._supply = Supply.empty(policies, count, days + int(terms.lead.max()) + 1)
        self._next_order = np.zeros(count, dtype=int)
        self._supply.add(np.arange(count), np.round(daily * terms.lead), np.zeros(count, dtype=int), terms.life)
        self._delivered = np.zeros((count, days + 1), dtype=bool)
        self._demand = np.zeros((count, days))
        self._gone = np.zeros((policies, count))
        self._lost, self._held, self._waste = np.zeros((3, policies, count, days))

    def due(self, closed: Mask, listed: Mask) -> Ints:
        """The rows whose day to order has come. `closed` starts today; a closed day that terms name is kept."""
        named = (self._next_order == self.day) & (self.day > 0)
        return np.flatnonzero((self._next_order <= self.day) & listed & (named | ~closed[:, 0]))

    def play(self, sales: Floats, closed: Mask, listed: Mask, order: Policies) -> None:
        """The next days: `sales` holds articles by days, and `closed` runs on for `days_to_plan` more."""
        for ahead, demand in enumerate(sales.T):
            due = self.due(closed[:, ahead:], listed)
            if len(due):
                self._order(due, closed[due, ahead:], order)
            day = self.day
            waste, stock, sold = sell(
                self._gone, self._supply.arrived[..., day], self._supply.expired[..., day], demand
            )
            self._gone += waste + sold
            self._demand[:, day], self._lost[..., day] = demand, demand - sold
            self._held[..., day], self._waste[..., day] = stock - sold, waste
            self.day += 1

    def _order(self, rows: Ints, closed: Mask, order: Policies) -> None:
        day, terms = self.day, self._terms[rows]
        schedule = plan_schedule(terms, closed[:, : days_to_plan(terms)], self._first_day + day)
        today = schedule.order == 0
        self._next_order[rows] = day + np.where(today, schedule.next_order, schedule.order)
        if not today.any():
            return
        rows, schedule, life = rows[today], schedule[today], terms.life[today]
        window = np.minimum(day + np.arange(days_to_simulate(schedule, life)), self._supply.arrived.shape[-1] - 1)
        arrived, expired = (
            np.maximum(totals[:, rows[:, None], window] - self._gone[:, rows, None], 0)
            for totals in (self._supply.arrived, self._supply.expired)
        )
        arrives = schedule.delivery + day
        self._supply.add(rows, order(day, rows, schedule, Supply(arrived, expired)), arrives, arrives + life)
        self._delivered[rows, np.minimum(arrives, self._days)] = True

    def outcome(self) -> Outcome:
        span = self._delivered.cumsum(axis=1)
        scored = span[:, :-1] > 0
        finished = scored & (span[:, :-1] < span[:, -1:])
        # A span is short from its first lost sale on, so that is counted.
        short = np.where(finished & (self._lost > CRUMB), span[:, :-1], 0)
        firsts = np.diff(np.maximum.accumulate(short, axis=-1), prepend=0) > 0
        totals = [(part * scored).sum(axis=-1) for part in (1, self._demand, self._lost, self._held, self._waste)]
        return Outcome(*np.broadcast_arrays(*totals, np.maximum(span[:, -1] - 1, 0), firsts.sum(axis=-1)))

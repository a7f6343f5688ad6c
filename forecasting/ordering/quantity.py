"""From the need along each path to one quantity, in whole packs and within the shelf."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .need import Need
from .schedule import Schedule
from .shelf import CRUMB
from .terms import Terms

_FITS = 0.9  # the share of the paths in which a delivery must fit under max_stock; more would cost sales


@dataclass(frozen=True)
class Margin:
    """What the chain's past adds to the log odds of not running out, for each kind of terms."""

    service: float = 0.0
    cost: float = 0.0
    failure: str = ""  # why none could be learnt

    def of(self, terms: Terms) -> Floats:
        return np.where(terms.by_cost, self.cost, self.service)


@dataclass(frozen=True)
class Costs:
    """Of one unit too few, one too many, and one that expires. A service level implies the first two."""

    under: Floats
    over: Floats
    waste: Floats


@dataclass(frozen=True)
class Quantity:
    wanted: Floats  # before any rule
    rounded: Floats  # to packs and the minimum
    room: Floats  # under max_stock
    ordered: Floats


def unit_costs(terms: Terms, schedule: Schedule, margin: Floats | float) -> Costs:
    days = schedule.next_delivery - schedule.delivery
    # The last unit that sells is kept too, for about half of the span.
    under = np.maximum(terms.shortage_cost - terms.holding_cost * (days - 1) / 2, 0)
    return Costs(
        np.where(terms.by_cost, under, terms.service_level) * np.exp(margin),
        np.where(terms.by_cost, terms.holding_cost * days, 1 - terms.service_level),
        np.where(terms.by_cost, terms.waste_cost, 0),
    )


def choose_quantity(need: Need, terms: Terms, costs: Costs) -> Quantity:
    wanted = _least_cost(need, costs).round(3)  # no pack is added for a forecast's last digits
    pack, least = terms.pack, whole_packs(terms.minimum, terms.pack, up=True)
    up = np.where(wanted > CRUMB, np.maximum(whole_packs(wanted, pack, up=True), least), 0)
    down = _or_nothing(whole_packs(wanted, pack, up=False), least)
    # A service level is a promise. Only goods that would be thrown away speak against rounding up to it.
    weighed = Costs(costs.under, costs.over * terms.by_cost, np.where(terms.by_cost, costs.waste, costs.over))
    rounded = np.where(_expected_cost(down, need, weighed) < _expected_cost(up, need, weighed) - CRUMB, down, up)
    room = np.full(wanted.shape, np.inf)
    if np.isfinite(terms.max_stock).any():
        room = np.maximum(terms.max_stock - np.quantile(need.left, _FITS, axis=-1), 0)
    return Quantity(wanted, rounded, room, within_room(rounded, room, terms))


def whole_packs(amount: Floats, pack: Floats, up: bool) -> Floats:
    packs = np.ceil(amount / pack - CRUMB) if up else np.floor(amount / pack + CRUMB)
    return np.round(packs * pack, 9) + 0.0  # 3 × 0.1 is 0.3, and zero has no sign


def within_room(quantity: Floats, room: Floats, terms: Terms) -> Floats:
    return _or_nothing(np.minimum(quantity, whole_packs(room, terms.pack, up=False)), terms.minimum)


def _or_nothing(quantity: Floats, least: Floats) -> Floats:
    return np.where(quantity < least - CRUMB, 0.0, quantity)


def _least_cost(need: Need, costs: Costs) -> Floats:
    """Where the expected cost stops falling: the newsvendor's quantile, unless waste is paid for too."""
    count = need.short.shape[-1]
    # The k-th of n draws is enough k times in n + 1.
    goal = np.broadcast_to(costs.under * (count + 1) * (1 - 1e-9), need.short.shape[:-1])
    steep, wasteful = costs.under + costs.over, costs.waste[:, None] * np.isfinite(need.sellable)
    if wasteful.any():
        kinks = np.concatenate([need.short, need.sellable], axis=-1)
        rises = np.concatenate([np.broadcast_to(steep[..., None], wasteful.shape), wasteful], axis=-1)
        order = kinks.argsort(axis=-1)
        kinks = np.minimum(np.take_along_axis(kinks, order, axis=-1), need.short.max(axis=-1, keepdims=True))
        passed = (np.take_along_axis(rises, order, axis=-1).cumsum(axis=-1) < goal[..., None]).sum(axis=-1)
    else:
        kinks, passed = np.sort(need.short), np.ceil(goal / steep).astype(int) - 1
    found = np.take_along_axis(kinks, np.clip(passed, 0, kinks.shape[-1] - 1)[..., None], axis=-1)[..., 0]
    return np.where(goal > 0, found, 0.0)


def _expected_cost(quantity: Floats, need: Need, costs: Costs) -> Floats:
    lost = mean_excess(need.short, quantity[..., None])
    spare = quantity - need.short.mean(axis=-1) + lost
    return costs.under * lost + costs.over * spare + costs.waste * mean_excess(quantity[..., None], need.sellable)


def mean_excess(amount: Floats, over: Floats) -> Floats:
    return np.maximum(amount - over, 0).mean(axis=-1)

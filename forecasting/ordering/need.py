"""What an order would have to supply along each path. What is lost before it comes is not made up later."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .paths import draw_paths
from .schedule import Schedule
from .shelf import Supply, run_shelf
from .spread import Spread


@dataclass(frozen=True)
class Need:
    """Articles by paths, all without the order."""

    short: Floats  # the demand between the two deliveries that stock would not meet, while the order is fresh
    sellable: Floats  # the most of the order that would sell before it expires; infinite if it never does
    left: Floats  # the stock on the morning of the delivery
    lost_before: Floats  # the sales lost until then
    lost_after: Floats  # and those lost once the order has expired, until the next delivery
    expiring: Floats  # what expires of the stock on hand and on order


def days_to_simulate(schedule: Schedule, life: Floats) -> int:
    return int(_last_day(schedule, life).max(initial=0)) + 1


def simulate_need(
    expected: Floats, spread: Spread, supply: Supply, schedule: Schedule, life: Floats, seeds: Ints, count: int
) -> Need:
    """`expected` and `supply` run over `days_to_simulate` days."""
    rows, delivery, last = np.arange(len(expected)), schedule.delivery, _last_day(schedule, life)
    expiry = np.minimum(delivery + life, last).astype(int)
    cuts = supply.changes() & (np.arange(expected.shape[1]) < last[:, None])
    for day in (0 * last, delivery, schedule.next_delivery, expiry, last):
        cuts[rows, day] = True
    starts = np.sort(np.where(cuts, np.arange(cuts.shape[1]), last[:, None]))[:, : cuts.sum(axis=1).max()]
    before = np.take_along_axis(expected.cumsum(axis=1) - expected, starts, axis=1)
    paths = draw_paths(np.maximum(np.diff(before, append=before[:, -1:]), 0), spread, seeds, count)

    def total(amounts: Floats, first: Ints, stop: Ints) -> Floats:
        within = (starts >= first[:, None]) & (starts < stop[:, None])
        return np.einsum("s...ap,as->...ap", amounts, within.astype(float))

    course = run_shelf(supply, starts, paths)
    fresh_until = np.minimum(expiry, schedule.next_delivery)
    sellable = np.full(course.lost.shape[1:], np.inf)
    if np.isfinite(life).any():  # the order sells after what is older, and before all that comes later
        older = Supply(np.minimum(supply.arrived, supply.arrived[..., rows, delivery, None]), supply.expired)
        unmet = total(run_shelf(older, starts, paths).lost, delivery, expiry)
        sellable = np.where(np.isfinite(life)[:, None], unmet, np.inf)
    return Need(
        short=total(course.lost, delivery, fresh_until),
        sellable=sellable,
        left=total(course.stock, delivery, delivery + 1),
        lost_before=total(course.lost, 0 * last, delivery),
        lost_after=total(course.lost, fresh_until, schedule.next_delivery),
        expiring=course.waste.sum(axis=0),
    )


def _last_day(schedule: Schedule, life: Floats) -> Ints:
    return np.maximum(schedule.next_delivery, schedule.delivery + np.nan_to_num(life, posinf=0).astype(int))

"""Which of the stock and the open orders can be counted on, and from when until when."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..frequency import weekdays
from .schedule import Schedule
from .shelf import Supply
from .stock import Stock
from .terms import Terms

GRACE_DAYS = 3  # an order so little overdue is still expected; a longer grace risks empty shelves, a shorter doubles
_LOOK_BACK = 28  # days in which the delivery of the stock on hand is looked for

Lot = tuple[date, float]


@dataclass(frozen=True)
class Position:
    supply: Supply
    on_order: Floats  # what comes before the next delivery
    too_late: list[list[Lot]]  # by article: what comes with that or later
    overdue: list[list[Lot]]  # what is no longer expected


def take_position(
    stock: Stock, terms: Terms, schedule: Schedule, closed: Mask, first_day: np.datetime64, days: int
) -> Position:
    """Negative book stock is an empty shelf: nobody is waiting for those goods."""
    count = len(stock.on_hand)
    rows, supply = np.arange(count), Supply.empty(count, days)
    supply.add(rows, np.fmax(stock.on_hand, 0), 0 * rows, terms.life - _age(terms, schedule, first_day))
    position = Position(supply, np.zeros(count), [[] for _ in rows], [[] for _ in rows])
    start = first_day.item()
    for row, lots in enumerate(stock.open_orders):
        for due, quantity in lots:
            day = (due - start).days
            if day < -GRACE_DAYS:
                position.overdue[row].append((due, quantity))
                continue
            day = max(day, 0) + int(np.argmin(np.append(closed[row, max(day, 0) :], False)))
            if day >= schedule.next_delivery[row]:
                position.too_late[row].append((due, quantity))
                continue
            position.on_order[row] += quantity
            supply.arrived[row, day:] += quantity
            supply.expired[row, int(min(day + terms.life[row], days)) :] += quantity
    return position


def _age(terms: Terms, schedule: Schedule, first_day: np.datetime64) -> Ints:
    """The stock on hand has no date. It is taken for the schedule's last delivery, if that still keeps."""
    ages = np.arange(1, _LOOK_BACK + 1)
    ordered = -ages - terms.lead[:, None]
    listed = np.take_along_axis(terms.weekdays, weekdays(first_day + ordered), axis=1)
    in_step = (schedule.order[:, None] - ordered) % terms.review[:, None] == 0
    came = np.where(terms.weekdays.any(axis=1, keepdims=True), listed, in_step)
    return ages[np.argmax(came & (ages < terms.life[:, None]), axis=1)]

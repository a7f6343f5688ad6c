"""When an order is placed, when it comes, and until when it has to last."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, Mask
from ..frequency import weekdays
from .by_row import ByRow
from .terms import Terms

LONGEST_CLOSURE = 200  # days that the schedule looks ahead for a closed store to open again
_ALWAYS = 0.8  # of a weekday's dates: closed on more, the store is shut on that weekday


@dataclass(frozen=True)
class Schedule(ByRow):
    """In days from the first of the calendar that it was made on."""

    order: Ints
    delivery: Ints
    next_order: Ints
    next_delivery: Ints


def days_to_plan(terms: Terms) -> int:
    return int((terms.lead + 2 * np.maximum(terms.review, 7)).max(initial=0)) + LONGEST_CLOSURE


def plan_schedule(terms: Terms, closed: Mask, first_day: np.datetime64) -> Schedule:
    """`closed` holds articles by days, from `first_day` on, on which the first order may be placed.

    Nothing is delivered on a closed day. Nobody is counted on to order on one either, unless the terms name a weekday
    on which the store is always shut, or today is such a day and the order is placed all the same.
    """
    rows, last = np.arange(len(closed)), closed.shape[1] - 1
    weekday = weekdays(first_day + np.arange(last + 1))
    shut_weekdays = np.column_stack([closed[:, weekday == day].mean(axis=1) > _ALWAYS for day in range(7)])
    by_weekday = terms.weekdays.any(axis=1, keepdims=True)
    listed = terms.weekdays[:, weekday] & (~closed | shut_weekdays[:, weekday])
    next_open = _next(~closed)
    next_order_day = _next(np.where(by_weekday, listed, ~closed | closed[:, :1]))

    def after(order: Ints) -> Ints:
        return next_order_day[rows, np.minimum(order + terms.review, last)]

    def delivery_of(order: Ints) -> Ints:
        return next_open[rows, np.minimum(order + terms.lead, last)]

    order = next_order_day[:, 0]
    delivery, later = delivery_of(order), after(order)
    while (same := (delivery_of(later) == delivery) & (later < last)).any():
        later = np.where(same, after(later), later)
    return Schedule(order, delivery, after(order), np.maximum(delivery_of(later), delivery + 1))


def _next(allowed: Mask) -> Ints:
    """For each day, the first allowed one from it on; the last day if there is none."""
    days = np.arange(allowed.shape[1], dtype=np.int32)
    return np.minimum.accumulate(np.where(allowed, days, days[-1])[:, ::-1], axis=1)[:, ::-1]

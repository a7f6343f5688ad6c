"""Stock that needs attention: what runs out before an order can come, expires, lies for months or is overdue."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Floats
from ..formats import amount, counted, day
from .orders import Orders
from .reasons import WORTH_TELLING, lots_in_words
from .shelf import CRUMB, run_shelf

_LIKELY = 0.5  # the chance of running out from which it is told; lower would list most slow sellers every day
_OVERSTOCK_DAYS = 90
_YEARLY_HOLDING = 0.25  # of its value: the usual cost of keeping stock, and what overstock has at stake


@dataclass(frozen=True)
class Alert:
    row: int
    kind: str
    date: date | None
    quantity: float
    at_stake: float
    message: str


def find_alerts(orders: Orders) -> list[Alert]:
    """Quantities are means over the paths. Dates are those on which it happens if the forecast comes true."""
    count, days = orders.expected.shape
    course = run_shelf(orders.position.supply, np.tile(np.arange(days), (count, 1)), orders.expected.T[:, :, None])
    dates, delivery = (orders.demand.first_day + np.arange(days)).tolist(), orders.schedule.delivery
    value = orders.demand.price
    for other in (orders.terms.shortage_cost, 1.0):
        value = np.where(value > 0, value, other)
    alerts = []

    def add(row: int, kind: str, when: date | None, quantity: float, message: str, share: float = 1.0) -> None:
        alerts.append(Alert(row, kind, when, quantity, quantity * value[row] * share, message))

    lost, expiring = orders.need.lost_before.mean(axis=1), orders.need.expiring.mean(axis=1)
    for row in np.flatnonzero(
        ((orders.need.lost_before > CRUMB).mean(axis=1) >= _LIKELY) & (lost >= WORTH_TELLING)
    ).tolist():
        short = np.append(course.lost[: delivery[row] - 1, row, 0] > CRUMB, True)
        when, comes = dates[short.argmax()], dates[delivery[row]]
        message = f"Runs out about {day(when)}, and a new order cannot come before {day(comes)}"
        add(row, "runs_out", when, lost[row], f"{message}: sales of about {amount(lost[row])} will be lost.")
    expires = expiring >= WORTH_TELLING
    for row in np.flatnonzero(expires).tolist():
        dropped = course.waste[:, row, 0] > CRUMB
        when = dates[(dropped if dropped.any() else orders.position.supply.expired[row] > 0).argmax()]
        fate = (
            f"will expire unsold, from {day(when)}"
            if when > dates[0]
            else "should have expired by now, and are not counted"
        )
        add(row, "expires", when, expiring[row], f"About {amount(expiring[row])} {fate}.")
    for row, spare, message in _overstock(orders):
        if not expires[row]:
            add(row, "overstock", None, spare, message, _YEARLY_HOLDING)
    for row, lots in enumerate(orders.position.overdue):
        if lots:
            message = f"The open order of {lots_in_words(lots)} is overdue and no longer counted. Chase it or close it."
            add(row, "overdue", lots[0][0], sum(quantity for _, quantity in lots), message, _YEARLY_HOLDING)
    return alerts


def _overstock(orders: Orders) -> Iterator[tuple[int, float, str]]:
    """Whatever is on sale needs a pack or two on the shelf, however slowly it sells."""
    on_hand, on_sale, terms = orders.stock.on_hand, orders.demand.on_sale, orders.terms
    selling: Floats = orders.demand.expected(_OVERSTOCK_DAYS).sum(axis=1)
    spare = on_hand - selling
    unavoidable = np.maximum(np.maximum(terms.pack, terms.minimum) + 1, orders.cycle_demand * 2 - selling) * on_sale
    for row in np.flatnonzero(spare > unavoidable).tolist():
        if not on_sale[row] or selling[row] < CRUMB:
            outlook = "none is expected to sell" if on_sale[row] else "it is no longer on sale"
        else:
            months = on_hand[row] / selling[row] * _OVERSTOCK_DAYS / 30
            outlook = f"it will last {'for years' if months > 24 else 'about ' + counted(round(months), 'month')}"
        yield row, spare[row], f"{amount(on_hand[row])} in stock, and {outlook}."

"""Each order's reason, in one sentence that names every rule that changed the amount."""

import math
from collections.abc import Iterator

from ..formats import amount, counted, day, exact
from .orders import Orders
from .position import Lot
from .shelf import CRUMB

WORTH_TELLING = 0.5  # units


def reasons(orders: Orders) -> list[str]:
    start, schedule, terms, quantity = orders.demand.first_day, orders.schedule, orders.terms, orders.quantity
    figures = orders.need.left.mean(axis=1), orders.cycle_demand, orders.need.expiring.mean(axis=1), orders.waste
    left, demand, expiring, waste = (values.tolist() for values in figures)  # NumPy's numbers are slow to format
    delivery, until = ((start + days).tolist() for days in (schedule.delivery, schedule.next_delivery))
    named = {when: day(when) for when in {*delivery, *until}}
    sentences = []
    for row, wanted in enumerate(quantity.wanted.tolist()):
        on_order = orders.position.on_order[row]
        goal = f"to be {terms.service_level[row] * 100:g}% sure of having enough"
        shown = exact(math.ceil(wanted * 100 - CRUMB) / 100)
        takes = f"it takes {shown} more {'for the least cost' if terms.by_cost[row] else goal}"
        nothing = "an order would cost more than it saves" if terms.by_cost[row] else "no order is needed"
        facts = (
            f"About {amount(demand[row])} will sell from {named[delivery[row]]} until the next delivery on "
            f"{named[until[row]]}, and {amount(left[row])} will be in stock at the start, with "
            f"{exact(on_order) if on_order else 'nothing'} on order, so {takes if wanted else nothing}"
        )
        clauses = [*_rules(orders, row), *_stock(orders, row, expiring[row]), *_days(orders, row)]
        if waste[row] >= WORTH_TELLING:
            clauses.append(f"about {amount(waste[row])} of this order will expire")
        sentences.append("; ".join([facts, *clauses]) + ".")
    return sentences


def lots_in_words(lots: list[Lot]) -> str:
    due = day(lots[0][0]) if len(lots) == 1 else f"{day(lots[0][0])} to {day(lots[-1][0])}"
    return f"{exact(sum(quantity for _, quantity in lots))} due {due}"


def _rules(orders: Orders, row: int) -> Iterator[str]:
    terms, quantity = orders.terms, orders.quantity
    wanted, rounded, ordered = quantity.wanted[row], quantity.rounded[row], quantity.ordered[row]
    pack, minimum = terms.pack[row], terms.minimum[row]
    least = f"the minimum of {exact(minimum)}" if minimum > max(wanted, pack) else ""
    packs = "whole units" if pack == 1 else f"packs of {exact(pack)}"
    if ordered < rounded:
        space = f"the shelf space of {exact(terms.max_stock[row])}"
        fits = f"the minimum of {exact(minimum)}" if minimum > pack else "more" if pack == 1 else "a whole pack"
        yield f"cut to {exact(ordered)} to fit {space}" if ordered else f"but {space} has no room for {fits}"
    elif ordered > wanted + CRUMB:
        yield f"raised to {exact(ordered)} for {least}" if least else f"rounded up to {exact(ordered)} for {packs}"
    elif ordered < wanted - CRUMB:
        why = "cost more than it saves" if terms.by_cost[row] else "mostly expire"
        yield f"rounded down to {exact(ordered)}, as {least or ('one more' + ' pack' * bool(pack != 1))} would {why}"


def _stock(orders: Orders, row: int, expiring: float) -> Iterator[str]:
    on_hand, position = orders.stock.on_hand[row], orders.position
    if math.isnan(on_hand):
        yield "it has no row in the stock, which is taken as 0"
    if on_hand < 0:
        yield f"the negative stock of {exact(on_hand)} is taken as 0 and needs a count"
    if expiring >= WORTH_TELLING:
        yield f"about {amount(expiring)} of the stock will expire unsold"
    if position.too_late[row]:
        yield f"the open order of {lots_in_words(position.too_late[row])} comes too late to count"
    if position.overdue[row]:
        yield f"the open order of {lots_in_words(position.overdue[row])} is overdue and not counted"


def _days(orders: Orders, row: int) -> Iterator[str]:
    schedule, terms = orders.schedule, orders.terms
    delivery, until = schedule.delivery[row], schedule.next_delivery[row]
    if delivery > schedule.order[row] + terms.lead[row]:
        yield "the delivery waits until the store is no longer closed"
    if closed := orders.closed[row, delivery:until].tolist().count(True):
        yield f"it lasts over {counted(closed, 'closed day')}"
    if delivery + terms.life[row] < until and orders.expected[row, delivery + int(terms.life[row]) : until].any():
        yield f"its shelf life of {counted(int(terms.life[row]), 'day')} ends before the next delivery"

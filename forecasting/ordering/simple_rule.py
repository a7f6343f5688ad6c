"""The rule that a replay compares with: order up to a recent mean, plus a normal safety stock."""

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats
from .quantity import whole_packs, within_room
from .schedule import Schedule
from .shelf import CRUMB
from .terms import Terms

RECENT = {"day": 28, "week": 13, "month": 6}  # periods


def simple_order(recent: Floats, periods: Floats, position: Floats, terms: Terms, schedule: Schedule) -> Floats:
    """`recent` holds the last periods' sales, or NaN, and `position` the stock on hand and on order.

    `periods` says for each coming morning how many periods of trade lie before it.
    """
    known, rows = np.ma.masked_invalid(recent), np.arange(len(recent))
    mean, deviation = known.mean(axis=1).filled(0), known.std(axis=1, ddof=1).filled(0)
    kept, before = schedule.next_delivery - schedule.delivery, periods[rows, schedule.delivery]
    reach = periods[rows, schedule.delivery + np.minimum(kept, terms.life).astype(int)]
    # Of goods that do not outlive the next delivery, nothing earlier will be left: each order stands alone.
    fresh = terms.life <= kept
    reach, position = reach - before * fresh, position * ~fresh
    newsvendor = terms.shortage_cost / (terms.shortage_cost + terms.holding_cost * kept + terms.waste_cost * fresh)
    level = np.where(terms.by_cost, newsvendor, terms.service_level).clip(1e-6, 1 - 1e-6)
    wanted = mean * reach + ndtri(level) * deviation * np.sqrt(reach) - position
    quantity = whole_packs(np.where(wanted > CRUMB, np.maximum(wanted, terms.minimum), 0), terms.pack, up=True)
    left = np.maximum(position - mean * before, 0)
    return within_room(quantity, np.maximum(terms.max_stock - left, 0), terms)

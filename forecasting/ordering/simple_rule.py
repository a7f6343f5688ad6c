"""The rule that a replay compares with: order up to a recent mean, plus a normal safety stock."""

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats
from .quantity import whole_packs, within_room
from .schedule import Schedule
from .shelf import CRUMB
from .terms import Terms

RECENT = {"day": 28, "week": 13, "month": 6}  # periods


def simple_order(recent: Floats, period_days: float, position: Floats, terms: Terms, schedule: Schedule) -> Floats:
    """`recent` holds the last periods' sales, and `position` the stock on hand and on order."""
    mean, deviation = recent.mean(axis=1), recent.std(axis=1, ddof=int(recent.shape[1] > 1))
    periods, kept = schedule.next_delivery / period_days, schedule.next_delivery - schedule.delivery
    newsvendor = terms.shortage_cost / (terms.shortage_cost + terms.holding_cost * kept)
    level = np.where(terms.by_cost, newsvendor, terms.service_level).clip(1e-6, 1 - 1e-6)
    wanted = mean * periods + ndtri(level) * deviation * np.sqrt(periods) - position
    quantity = whole_packs(np.where(wanted > CRUMB, np.maximum(wanted, terms.minimum), 0), terms.pack, up=True)
    left = np.maximum(position - mean * schedule.delivery / period_days, 0)
    return within_room(quantity, np.maximum(terms.max_stock - left, 0), terms)

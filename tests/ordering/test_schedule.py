import numpy as np
import pytest

from forecasting.ordering.schedule import days_to_plan, plan_schedule
from tests.ordering.test_shelf import terms_of
from tests.support.stockroom import on

SUNDAYS = range(6, 400, 7)


@pytest.mark.parametrize(
    ("first", "terms", "closed", "days"),
    [
        (0, {"lead_days": 2, "review_days": 7}, (), (0, 2, 9)),
        (0, {"lead_days": 2, "order_weekdays": "mon, thu"}, (), (0, 2, 5)),
        (1, {"lead_days": 2, "order_weekdays": "mon, thu"}, (), (3, 5, 9)),
        (1, {"lead_days": 1, "order_weekdays": "mon", "review_days": 14}, (), (7, 8, 22)),
        (4, {"lead_days": 1, "review_days": 1}, SUNDAYS, (4, 5, 7)),
        (4, {"lead_days": 2, "review_days": 1}, SUNDAYS, (4, 7, 9)),
        (6, {"lead_days": 1, "review_days": 7}, SUNDAYS, (6, 7, 14)),
        (0, {"lead_days": 1, "order_weekdays": "sun"}, SUNDAYS, (6, 7, 14)),
        (0, {"lead_days": 2, "order_weekdays": "mon, thu"}, (3,), (0, 2, 9)),
        (0, {"lead_days": 2, "order_weekdays": "mon, thu"}, (5, 6), (0, 2, 7)),
        (0, {"lead_days": 2, "review_days": 7}, range(1, 90), (0, 90, 92)),
    ],
    ids=str,
)
def test_order_delivery_and_next_delivery(first, terms, closed, days):
    """Day 0 is a Monday."""
    terms = terms_of(**terms)
    shut = np.isin(first + np.arange(days_to_plan(terms)), closed)[None]
    schedule = plan_schedule(terms, shut, np.datetime64(on(first), "D"))
    assert (first + schedule.order, first + schedule.delivery, first + schedule.next_delivery) == days

"""Sales that are unknown are neither zeros nor closed days."""

import numpy as np
import pandas as pd
import pytest

from forecasting.calendars.calendar import build_calendars
from forecasting.cleaning.closures import find_closures
from forecasting.cleaning.marks import mark_days
from forecasting.frequency import Frequency
from forecasting.panel.store import build_store
from forecasting.settings.calendar import Region
from tests.support.shops import HORIZON, Draw, demand, shop

TRUTH = demand(420)


def cleaned(sales, neighbours):
    region, dates = Region(country="DE"), TRUTH.index.to_numpy().astype("datetime64[D]")
    calendar = build_calendars([region], Frequency(), dates)[region]
    store = build_store("north", shop(sales, neighbours), [], calendar, len(sales), [], [])
    assert np.isfinite(store.turnover).all()
    return mark_days(store, "bread", find_closures(store, {}))


@pytest.mark.parametrize("neighbours", [0, 2])
def test_blank_days_are_missing_and_close_no_holiday(neighbours):
    sales = Draw(0.1, 1).sales(TRUTH)
    blank = sales.index.isin([pd.Timestamp("2024-10-03"), *pd.date_range("2025-05-05", periods=70)])
    marks = cleaned(sales.mask(blank), neighbours)
    assert list(marks.mark) == ["missing" if unknown else None for unknown in blank]
    assert (marks.status, marks.no_sales_ahead.any()) == ("regular", False)


@pytest.mark.parametrize("neighbours", [0, 2])
def test_a_weekday_that_is_always_blank_sells_nothing(neighbours):
    sales = Draw(0.1, 1).sales(TRUTH)
    marks = cleaned(sales.mask(sales.index.day_of_week == 6), neighbours)
    assert list(marks.no_sales_ahead) == list(TRUTH.index[-HORIZON:].day_of_week == 6)

"""A chain from DataFrames."""

import numpy as np
import pandas as pd
import pytest

from forecasting.errors import InputError
from forecasting.settings import Settings
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.sources import DAY, by_kind, steady_rows


def frame(**changes):
    return pd.DataFrame(steady_rows(DAY, days=3), columns=["date", "store", "product_group", "quantity"]).assign(
        **changes
    )


@pytest.mark.parametrize(
    ("sales", "words"),
    [
        (frame().drop(columns="store"), "no column 'store'"),
        (frame()[:0], "no row with a quantity"),
        (frame(date="03/04/2025"), "'03/04/2025' in row 0, which is not a date"),
        (frame(quantity="many"), "'many' in row 0, which is not a finite number"),
        (frame(quantity=np.inf), "not a finite number"),
        ([1, 2], "must be a pandas DataFrame"),
    ],
)
def test_bad_input_is_named(sales, words):
    with pytest.raises(InputError, match=words):
        chain_from_frames(sales, None, Settings())


def test_rows_are_summed_numbers_become_names_and_the_frame_stays_as_it_was():
    sales = frame(store=[7, np.nan] * 6, product_group="g", quantity=1)
    before = sales.copy()
    chain = chain_from_frames(sales, None, Settings())
    assert chain.tables.sales(["7"], chain.as_of)["quantity"].tolist() == [2, 2, 2]
    assert "6 rows" in by_kind(chain.notes)["no_store"]
    pd.testing.assert_frame_equal(sales, before)


def test_timestamps_become_the_stores_day():
    sales = frame(date=pd.Timestamp("2025-03-03 23:30", tz="UTC"))
    chain = chain_from_frames(sales, None, settings_from({"source": {"timezone": "Europe/Berlin"}}))
    assert str(chain.as_of) == "2025-03-04"


def test_drivers_without_a_store_are_for_all_and_strangers_are_reported():
    drivers = pd.DataFrame({"date": DAY, "store": [None, "B", "Z"], "promo": [1, 0, 1]})
    chain = chain_from_frames(frame(), drivers, Settings())
    assert [rows["promo"].tolist() for rows in chain.tables.drivers(["A"])] == [[1]]
    assert "'Z'" in by_kind(chain.notes)["unknown_name"]


def test_settings_that_only_the_command_applies_are_refused():
    with pytest.raises(InputError, match=r"calendar\.events_table"):
        chain_from_frames(frame(), None, settings_from({"calendar": {"events_table": "events"}}))

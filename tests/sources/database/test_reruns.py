"""Reading some stores only gives what reading the whole chain gives of them, or else reads the whole."""

from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.settings.loading import settings_from
from forecasting.sources.opening import open_chain, read_sales
from forecasting.sources.periods.extent import usable_extent
from forecasting.sources.rows.typed import as_text
from tests.support.sources import DAY, PLAIN, steady_rows, write_csv

ROWS = steady_rows(DAY, days=40, stores=("7", "8", "9"))


def read(config, store, as_of=None, **rerun):
    with open_chain(settings_from(config), as_of, **rerun) as chain:
        return chain, [as_text(chain.tables.sales([store], chain.as_of)), *chain.tables.drivers([store])]


def assert_same(config, store, as_of=None):
    whole, expected = read(config, store, as_of)
    part, found = read(config, store, as_of, stores=[store], extent=whole.extent)
    assert (part.as_of, part.frequency, part.extent) == (whole.as_of, whole.frequency, whole.extent)
    for own, theirs in zip(found, expected, strict=True):
        pd.testing.assert_frame_equal(own, theirs)
    return part


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["VARCHAR(40)", "INT"])
def test_only_the_stores_rows_and_the_last_days_totals_leave_the_database(database, kind):
    database.table("sales", PLAIN.replace("store VARCHAR(40)", f"store {kind}"), ROWS)
    database.table("plans", f"date DATE, store {kind}, promo INT", [(DAY, "8", 1), (DAY, "7", 2), (DAY, None, 3)])
    database.table("terms", f"store {kind}, lead_days INT", [("8", 60)])
    config = {"source": {"url": database.url}, "drivers": [{"table": "plans"}], "terms": {"table": "terms"}}
    part = assert_same(config, "7")
    assert part.partial and "unknown_name" not in {note.kind for note in part.notes}
    assert part.tables.terms()["lead_days"].tolist() == [60]
    extent = usable_extent(part.extent, 1, None)
    with read_sales(settings_from(config).source, stores=["7"], extent=extent) as reading:
        assert reading.workspace.connection.sql("SELECT count(*) FROM fetched").fetchall() == [(80 + 2 * 3,)]


@pytest.mark.slow
@pytest.mark.parametrize("database", ["duckdb", "sqlite"], indirect=True)
def test_newer_sales_elsewhere_another_last_day_or_an_unknown_store_read_the_whole(database):
    database.table("sales", PLAIN, ROWS)
    config = {"source": {"url": database.url}}
    extent = read(config, "7")[0].extent
    assert not read(config, "7", stores=["7", "typo"], extent=extent)[0].partial
    assert not read(config, "7", DAY - timedelta(1), stores=["7"], extent=extent)[0].partial
    assert not read(config, "7", stores=["7"], extent="{}")[0].partial
    database.execute(f"INSERT INTO sales VALUES ('{DAY + timedelta(1)}', '9', 'milk', 200)")
    chain, (rows,) = read(config, "8", stores=["7"], extent=extent)
    assert (chain.partial, chain.as_of, len(rows)) == (False, DAY + timedelta(1), 80)


@pytest.mark.slow
@settings(max_examples=12)
@given(
    ends=st.lists(st.sampled_from([0, 0, 2, 9]), min_size=2, max_size=2),
    starts=st.lists(st.integers(60, 75), min_size=2, max_size=2),
    thin=st.sets(st.sampled_from("AB")),
    every=st.sampled_from([1, 3]),
    frequency=st.sampled_from(["day", "week"]),
    as_of=st.sampled_from([None, DAY, DAY - timedelta(3)]),
)
def test_a_store_is_cut_as_in_the_whole_chain(tmp_path_factory, ends, starts, thin, every, frequency, as_of):
    rows = [
        (DAY - timedelta(back), store, "g", 10 if back == end and store in thin else 100 + back % 5)
        for store, start, end, step in zip("AB", starts, ends, (every, 1), strict=True)
        for back in range(end, start, step)
    ]
    file = write_csv(tmp_path_factory.mktemp("chain") / "sales.csv", [*rows, (date(1925, 1, 1), "A", "g", 1)])
    part = assert_same({"source": {"url": file, "frequency": frequency}}, "A", as_of)
    assert part.partial or thin

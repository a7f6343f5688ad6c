"""The outlook and the track record, worked out again from the sales."""

from datetime import date, timedelta

import pandas as pd
import pytest

from tests.support import runs, troubled
from tests.support.runs import ask
from tests.support.shops import AS_OF, DAY

LAST = date(2025, 9, 17)


def sold(first_days_ago, *stores):
    sales = troubled.troubled_sales()
    week = sales.date.between(AS_OF - first_days_ago * DAY, AS_OF - (first_days_ago - 6) * DAY)
    return sales.quantity[week & sales.store.isin(stores)].sum()


def outlook(out, store):
    where = "store IS NULL" if store is None else f"store = '{store}'"
    columns = "forecast, previous_sales, vs_previous, last_year_sales, vs_last_year"
    return ask(out, f"SELECT {columns} FROM outlook WHERE {where} AND product_group IS NULL")[0]


def test_the_next_7_days_are_set_against_the_last_and_the_same_weekdays_last_year(troubled_results):
    [(forecast,)] = ask(
        troubled_results, "SELECT sum(forecast) FROM forecasts WHERE store = 'North' AND date <= '2025-09-24'"
    )
    week, year = sold(6, "North"), sold(363, "North")
    expected = (forecast, week, forecast / week - 1, year, forecast / year - 1)
    assert outlook(troubled_results, "North") == pytest.approx(expected)


def test_a_late_upload_is_no_change(troubled_results):
    _, previous, change, *_ = outlook(troubled_results, "Late")
    assert previous is None
    assert change == pytest.approx(0, abs=0.06)


def test_a_new_store_is_no_growth_on_last_year(troubled_results):
    chain, young = outlook(troubled_results, None), outlook(troubled_results, "Young")
    assert young[3:] == (None, None)
    assert chain[4] == pytest.approx((chain[0] - young[0]) / sold(363, "North", "East", "Late") - 1)


def test_the_holdout_stands_in_until_there_are_earlier_runs(first_results):
    columns = "store, product_group, date, actual, forecast, naive"
    record = ask(first_results, f"SELECT {columns} FROM track_record ORDER BY ALL")
    assert record == ask(first_results, f"SELECT {columns} FROM holdout ORDER BY ALL")
    assert ask(first_results, "SELECT DISTINCT basis, as_of FROM track_record") == [("holdout", runs.days_ago(40))]


@pytest.mark.slow
def test_each_day_is_set_against_the_last_forecast_before_it(tmp_path):
    frame = runs.sales(stores=("a", "b"), groups=("bread",), last=LAST)
    url, made = runs.database(tmp_path / "sales.duckdb", frame), {}
    for ago, stores in ((20, ()), (10, ()), (4, ("a",)), (0, ())):
        as_of = LAST - timedelta(ago)
        run = runs.run_here(url, tmp_path, as_of, stores, holdout=0).run_id
        rows = ask(tmp_path, f"SELECT store, date, forecast FROM forecasts WHERE run_id = '{run}' AND date <= '{LAST}'")
        made |= {(store, day): (as_of, forecast) for store, day, forecast in rows}

    sales = frame.set_index(["store", frame.date.dt.date]).quantity
    expected = []
    for (store, day), (as_of, forecast) in sorted(made.items()):
        known = day
        while known > as_of:
            known -= timedelta(7)
        expected.append((store, day, as_of, forecast, sales[store, day], sales[store, known]))
    assert len(expected) == 40
    assert (
        ask(tmp_path, "SELECT store, date, as_of, forecast, actual, naive FROM track_record ORDER BY ALL") == expected
    )

    table = pd.DataFrame([row[3:] for row in expected], columns=["forecast", "actual", "naive"])
    misses = [(table[name] - table.actual).abs().sum() / table.actual.sum() for name in ("forecast", "naive")]
    summary = "SELECT basis, periods, wape, naive_wape FROM track_summary WHERE store IS NULL AND product_group IS NULL"
    assert ask(tmp_path, summary) == [("earlier runs", 20, *map(pytest.approx, misses))]


def test_months_are_tracked_against_the_same_month_last_year(tmp_path):
    frame = troubled.periodic_sales("ME", 40, 0)
    url = runs.database(tmp_path / "sales.duckdb", frame)
    for as_of in (date(2025, 6, 30), None):
        runs.run_here(url, tmp_path, as_of, holdout=0)
    milk = frame[frame.product_group == "milk"].set_index("date").quantity
    record = ask(tmp_path, "SELECT date, naive FROM track_record WHERE product_group = 'milk' ORDER BY date")
    assert record == [(date(2025, 7, 31), milk["2024-07-31"]), (date(2025, 8, 31), milk["2024-08-31"])]
    compared = "SELECT previous_sales, last_year_sales FROM outlook WHERE store IS NULL AND product_group = 'milk'"
    assert ask(tmp_path, compared) == [(milk["2025-06":].sum(), milk["2024-09":"2024-11"].sum())]

"""Each planted trouble gets one alert with the right numbers, and nothing else gets any."""

import re
import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest

from forecasting.calendars.occasions import occasions_of
from forecasting.settings.calendar import Region
from forecasting.warehouse.occasions import is_occasion
from tests.support import runs
from tests.support.commands import shelfcast
from tests.support.runs import ask
from tests.support.shops import WEEK

PLANTED = {
    ("North", "milk", "stock_out"): (r"nothing sold from Sat 13 Sep to Wed 17 Sep, when about (\d+) usually", [960]),
    ("Late", None, "missing_data"): (r"no sales data came in from Mon 15 Sep to Wed 17 Sep, when about (\S+)", [1000]),
    ("North", "bread", "level_change"): (
        r"(\d+)% higher since Wed 3 Sep, (\d+) on an .* against (\d+)",
        [50, 300, 200],
    ),
    ("East", "milk", "trend_change"): (r"falling since about .* from (\d+) a day to (\d+)", [200, 112]),
    ("North", "beer", "unusual_day"): (r"sold (\d+) on Mon 15 Sep, far more than the usual (\d+)", [374, 170]),
    ("East", "beer", "holiday_peak"): (
        r"Town fair should lift .* on Sun 21 Sep, to (\d+) instead of (\d+)",
        [340, 170],
    ),
    ("East", "tea", "unreliable_forecast"): (r"forecast of (\S+) for the next 7 days .* only on Sat 6 Sep", [1400]),
}


@pytest.mark.parametrize("table", ["alerts", "store_alerts"])
def test_each_trouble_is_told_once_with_its_numbers(troubled_results, table):
    alerts = ask(troubled_results, f"SELECT store, product_group, kind, message FROM {table}")
    assert sorted((row[:3] for row in alerts), key=str) == sorted(PLANTED, key=str)
    for *key, message in alerts:
        pattern, truth = PLANTED[tuple(key)]
        told = re.search(pattern, message)
        assert told, message
        assert [float(number.replace(",", "")) for number in told.groups()] == pytest.approx(truth, rel=0.15), message
        assert message.endswith(".") and ". " not in message


def test_a_dip_that_comes_every_year_is_no_news_even_in_a_young_store(troubled_results):
    dips = "SELECT store FROM change_points WHERE product_group = 'ice' AND date > '2025-09-01' ORDER BY store"
    assert ask(troubled_results, dips) == [("North",), ("Young",)]
    assert ask(troubled_results, "FROM store_alerts WHERE product_group = 'ice'") == []


def test_the_limits_keep_the_alerts_with_most_at_stake(troubled_results, tmp_path):
    stakes = ask(troubled_results, "SELECT at_stake FROM alerts ORDER BY rank")
    assert stakes == sorted(stakes, reverse=True)
    shutil.copy(troubled_results / "archive.duckdb", tmp_path)
    (config := tmp_path / "few.toml").write_text("out = '.'\n[alerts]\nlimit = 2\nper_store = 1\n")
    assert shelfcast("publish", "--config", config).returncode == 0
    assert ask(tmp_path, "SELECT at_stake FROM alerts ORDER BY rank") == stakes[:2]
    kept = ask(tmp_path, "SELECT kind FROM store_alerts ORDER BY store")
    assert kept == [("trend_change",), ("missing_data",), ("stock_out",)]


def test_a_steady_chain_has_no_alerts(tmp_path):
    runs.run_here(runs.database(tmp_path / "sales.duckdb", runs.sales(last=date(2025, 9, 17))), tmp_path)
    assert ask(tmp_path, "FROM store_alerts") == []


def test_the_days_before_christmas_are_one_alert_for_the_whole_chain(tmp_path):
    frame = runs.sales(stores=("1", "2", "3", "4"), days=800, last=date(2024, 12, 18))
    rush = (frame.date.dt.month == 12) & frame.date.dt.day.between(22, 24)
    frame["quantity"] *= np.where(rush, 2, 1)
    runs.run_here(runs.database(tmp_path / "sales.duckdb", frame), tmp_path, holdout=0)
    [(message, at_stake, count)] = ask(tmp_path, "SELECT message, at_stake, series_count FROM alerts")
    assert message.startswith("All groups in all stores: the time around Christmas Eve should lift sales")
    assert count == 8
    assert at_stake == pytest.approx(800 * WEEK[pd.date_range("2024-12-22", periods=3).day_of_week].sum(), rel=0.2)
    [(own,)] = ask(tmp_path, "SELECT message FROM store_alerts WHERE store = '2'")
    assert own.startswith("All groups in Store 2: ")


def test_slips_returns_and_groups_that_stopped_selling_are_each_named(tmp_path):
    groups = ("slip", "refund", "gap", "gone", "low", "steady")
    frame = runs.sales(stores=("North",), groups=groups, days=200, last=date(2025, 9, 17))
    for group, first, last, quantity in (
        ("slip", "09-15", "09-15", 8500),
        ("refund", "09-15", "09-15", -300),
        ("gap", "09-12", "09-13", 0),
        ("gone", "08-15", "09-17", 0),
        ("low", "09-13", "09-13", 40),
    ):
        frame.loc[(frame.product_group == group) & frame.date.between(f"2025-{first}", f"2025-{last}"), "quantity"] = (
            quantity
        )
    runs.run_here(runs.database(tmp_path / "sales.duckdb", frame), tmp_path, holdout=0)
    told = dict(ask(tmp_path, "SELECT product_group, message FROM alerts"))
    expected = {
        "slip": "the 8,500 recorded on Mon 15 Sep looks like a typing mistake",
        "refund": "returns outweighed sales by 300 on Mon 15 Sep",
        "gap": "likely ran out, as nothing sold from Fri 12 Sep to Sat 13 Sep",
        "gone": "nothing has sold since Thu 14 Aug",
        "low": "sold only 40 on Sat 13 Sep",
    }
    assert set(told) == set(expected)
    assert all(words in told[group] for group, words in expected.items()), told


def test_a_store_left_behind_by_a_rerun_is_called_out_of_date(tmp_path):
    url = runs.database(tmp_path / "sales.duckdb", runs.sales(stores=("North", "East"), last=date(2025, 9, 17)))
    runs.run_here(url, tmp_path, date(2025, 9, 7), holdout=0)
    runs.run_here(url, tmp_path, stores=("North",), holdout=0, report={"nightly": True})
    [(store, message)] = ask(tmp_path, "SELECT store, message FROM alerts")
    assert store == "East"
    assert message.endswith("is out of date, as it knows sales only to Sun 7 Sep.")
    assert "Based on sales up to Sun 7 Sep" in (tmp_path / "report" / "index.html").read_text(encoding="utf-8")


def test_the_calendars_stretches_are_told_from_its_named_days():
    found = occasions_of(Region(country="US"), range(2025, 2026))
    assert all(map(is_occasion, found.holidays | found.observances))
    assert [name for name in found.seasons if is_occasion(name)] == ["carnival"]
    assert not any(map(is_occasion, ["23 December", "the day before Halloween", "the Tuesday after Easter"]))

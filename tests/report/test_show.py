import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.formats import amount, rounded_up
from forecasting.report.snapshot import open_snapshot
from forecasting.report.terminal.week import week_in_text
from forecasting.warehouse.archive import open_archive
from tests.support import runs
from tests.support.commands import shelfcast
from tests.support.runs import ask


def cells(text, name):
    return [cell for line in text.splitlines() if line.startswith(f"{name}  ") for cell in line.split()[1:]]


def test_a_stores_week_is_the_tables(troubled_results):
    text = shelfcast("show", "--out", troubled_results, "--store", "North").stdout
    bread = "WHERE store = 'North' AND product_group = 'bread'"
    days = [
        value for (value,) in ask(troubled_results, f"SELECT forecast FROM forecasts {bread} ORDER BY date LIMIT 7")
    ]
    [(cover,)] = ask(troubled_results, f"SELECT cover FROM cover {bread}")
    assert cells(text, "bread")[:8] == [*map(amount, days), amount(sum(days))]
    assert cells(text, "bread")[-1] == f"{math.ceil(cover):,}"
    assert "milk in North: likely out of stock" in text
    assert "East" not in text
    assert "this forecast is out of date" in text


def test_the_chain_is_shown_by_store_and_by_group(troubled_results):
    text = shelfcast("show", "--out", troubled_results).stdout
    [(total,)] = ask(troubled_results, "SELECT sum(forecast) FROM forecasts WHERE date <= '2025-09-24'")
    assert cells(text, "All")[7::10] == [amount(total)] * 2
    assert len(cells(text, "Young")) == len(cells(text, "tea")) == 10


def test_a_narrow_terminal_gets_the_same_figures_in_lines_that_fit(troubled_results):
    with open_snapshot(troubled_results, stores=["North"]) as snapshot:
        wide, narrow = ("\n".join(week_in_text(snapshot, date(2025, 9, 18), width)) for width in (200, 50))
    assert cells(narrow, "bread") == cells(wide, "bread")
    assert max(len(line) for line in narrow.splitlines() if line.startswith("bread  ")) <= 50
    assert "out of date" not in wide


@pytest.mark.parametrize(("flag", "typed", "meant"), [("--store", "Nroth", "North"), ("--group", "BREAD", "bread")])
def test_a_mistyped_name_gets_the_nearest(troubled_results, flag, typed, meant):
    done = shelfcast("show", "--out", troubled_results, flag, typed)
    assert (done.returncode, done.stdout) == (2, "")
    assert f'"{typed}". The nearest names: "{meant}"' in done.stderr


@pytest.mark.slow
def test_a_backdated_run_can_be_shown(published, chain_url):
    run = runs.run_here(chain_url, published, runs.days_ago(30), stores=("north",), horizon=3)
    text = shelfcast("show", "--out", published, "--run", run.run_id).stdout
    assert text.startswith("The next 3 days: ")
    assert "31 days ago" in text
    assert len(cells(text, "bread")) == 3 + 4
    assert "out of date" not in shelfcast("show", "--out", published).stdout


@given(st.floats(0, 1e9))
def test_cover_is_never_shown_as_less_than_it_is(cover):
    assert cover - 1e-6 <= float(amount(rounded_up(cover)).replace(",", "")) < cover + 1


@pytest.mark.slow
def test_a_rerun_that_stops_early_is_flagged_and_does_not_close_the_chain(tmp_path):
    url = runs.database(tmp_path / "sales.duckdb", runs.sales(["north", "south"], ["bread"]))
    calendar = {"closed": [{"start": runs.days_ago(-5), "stores": ["north"]}]}
    runs.run_here(url, tmp_path, calendar=calendar)
    assert not runs.run_here(url, tmp_path, stores=["south"], calendar=calendar).notes
    [note] = runs.run_here(url, tmp_path, stores=["south"], horizon=3, calendar=calendar).notes
    assert f"totals after {runs.days_ago(-3)} are too low" in note.message
    text = shelfcast("show", "--out", tmp_path).stdout
    assert "closed" in cells(text, "north") and "closed" not in cells(text, "All")
    [(message,)] = ask(tmp_path, "SELECT message FROM alerts WHERE kind = 'unreliable_forecast'")
    assert "south" in message and "the totals for the next 7 days are too low" in message


def test_a_late_store_does_not_age_the_others_shown_with_it(tmp_path):
    sales = runs.sales(["north", "south"], ["bread"])
    late = (sales["store"] == "south") & (sales["date"].astype(str) > str(runs.days_ago(5)))
    runs.run_here(runs.database(tmp_path / "sales.duckdb", sales[~late]), tmp_path)
    text = shelfcast("show", "--out", tmp_path, "--store", "north", "--store", "south").stdout
    north, south = text.split("\nsouth\n")
    assert "Based on sales up to" in north and "out of date" not in north
    assert "6 days ago: this forecast is out of date" in south


def test_publish_is_suggested_only_where_there_is_a_run_to_publish(published, tmp_path):
    with open_archive(tmp_path / "bare", create=True):
        assert "wait" in shelfcast("show", "--out", tmp_path / "bare").stderr
    assert "`shelfcast run`" in shelfcast("show", "--out", tmp_path / "bare").stderr
    assert "no runs yet" in shelfcast("runs", "--out", tmp_path / "bare").stdout
    (published / "forecasts.duckdb").unlink()
    assert "`shelfcast publish`" in shelfcast("show", "--out", published).stderr


def test_a_date_in_another_form_is_refused_with_the_right_one():
    done = shelfcast("check", "sales.csv", "--as-of", "31.01.2025")
    assert (done.returncode, "such as 2025-01-31" in done.stderr) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(("group", "subject"), [("bread", "bread"), ("all", "All sales")])
def test_an_alert_names_no_store_where_the_sales_have_none(tmp_path, group, subject):
    runs.run_here(runs.database(tmp_path / "sales.duckdb", runs.sales(["all"], [group]).tail(10)), tmp_path)
    assert f" 1. {subject}: the forecast of" in shelfcast("show", "--out", tmp_path).stdout

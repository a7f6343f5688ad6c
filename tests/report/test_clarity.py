"""What a manager once misread: closed days, units, a peak beside a falling week, and the bands of sums."""

import re
import shutil
from dataclasses import replace
from datetime import date, timedelta

import duckdb
import numpy as np
import openpyxl
import pytest

from forecasting import clock
from forecasting.formats import amount
from forecasting.report.content.week import read_weeks, week_in_words
from forecasting.report.snapshot import open_snapshot
from forecasting.report.web.addresses import store_page
from forecasting.report.web.details import chain_timeline, store_timelines
from tests.support import runs
from tests.support.commands import shelfcast
from tests.support.runs import ask

pytestmark = pytest.mark.slow

CLOSED = date(2026, 6, 20)  # the coming Saturday, the best day of the week
STORES = ("apart", "together")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """In one store each group has good days of its own, and in the other all have the same."""
    folder, chance = tmp_path_factory.mktemp("clarity"), np.random.default_rng(1)
    frame = runs.sales(STORES, list("abcdefghi"), days=200)
    luck = chance.lognormal(0, 0.2, (2, 9, 200))
    luck[1] = luck[1, 0]
    url = runs.database(folder / "sales.duckdb", frame.assign(quantity=frame.quantity * luck.ravel()))
    settings = {"calendar": {"closed": [{"start": CLOSED}]}, "report": {"nightly": True}, "holdout": 0}
    runs.run_here(url, folder, source={"url": url, "unit": "kg"}, **settings)
    return folder


def test_the_band_of_a_sum_is_narrower_where_its_groups_err_apart(out):
    with open_snapshot(out) as snapshot:
        timelines = [*store_timelines(snapshot, STORES), chain_timeline(snapshot, STORES)]
    week = "SELECT sum(upper_80 - lower_80) FROM forecasts WHERE date <= '2026-06-23' GROUP BY store ORDER BY store"
    added = [width for (width,) in ask(out, week)]
    apart, together, chain = (np.nansum((days["upper_80"] - days["lower_80"])[200:207]) for days in timelines)
    assert apart / added[0] == pytest.approx(1 / 3, abs=0.15)
    assert 2 / 3 < together / added[1] <= 1
    assert together < chain < apart + together
    for days in timelines:
        coming = np.array([days[name][200:] for name in ("lower_95", "lower_80", "forecast", "upper_80", "upper_95")])
        assert (np.diff(coming, axis=0) >= 0).all() and coming.min() == 0


def test_a_phone_shows_each_groups_days_with_their_unit_and_the_chart_its_bands(page, out):
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(out / "report" / store_page("apart"))
    days = ask(out, "SELECT date, forecast FROM forecasts WHERE store = 'apart' AND product_group = 'a' ORDER BY 1")
    shown = page.locator(".groups tbody tr").first.locator(".day:visible").all_inner_texts()
    assert shown == ["closed" if day == CLOSED else amount(forecast) for day, forecast in days[:7]]
    assert page.inner_text(".lead .big").endswith(" kg")
    assert "Likely (4 in 5)" in page.inner_text(".sales .legend")


def test_a_phone_breaks_no_figure_of_a_large_chain(page, out, tmp_path):
    with duckdb.connect(shutil.copy(out / "forecasts.duckdb", tmp_path)) as database:
        database.execute("UPDATE forecasts SET forecast = 500 * forecast; UPDATE outlook SET forecast = 500 * forecast")
    shelfcast("report", "--out", tmp_path)
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(tmp_path / "report" / "index.html")
    broken = "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth || cell.clientHeight > 30).length"
    assert page.eval_on_selector_all(".groups td", broken) == 0


def test_a_closed_day_is_told_beside_the_fall_that_it_causes(page, out):
    [(whole, on_open_days)] = ask(
        out,
        """SELECT sum(forecast) / sum(actual) - 1, sum(forecast) / sum(actual) FILTER (NOT closed) - 1
        FROM forecasts AS f JOIN history AS h USING (store, product_group)
        WHERE store = 'apart' AND f.date = h.date + 7""",
    )
    page.open(out / "report" / store_page("apart"))
    for text in (page.inner_text(".notice"), shelfcast("show", "--out", out, "--store", "apart").stdout):
        assert f"Closed on Sat 20 Jun. Against the last 7 days, sales should be {-whole:.0%} lower in all" in text
        assert re.search(rf"in all, and {abs(on_open_days):.0%} \w+ on the days that are open", text)


def test_a_peak_beside_a_falling_week_is_explained(out):
    with open_snapshot(out) as snapshot:
        week = replace(read_weeks(snapshot).chain, vs_previous=-0.04, vs_previous_open=None)
    assert "4% lower in all. The peak ahead is measured" in week_in_words(
        week, [{"kind": "holiday_peak"}], snapshot.timeframe
    )
    assert week_in_words(week, [{"kind": "stock_out"}], snapshot.timeframe) is None


def test_the_workbook_says_closed_and_names_the_unit(out, tmp_path):
    shelfcast("export", tmp_path / "week.xlsx", "--out", out, "--store", "apart", "--group", "a")
    book = openpyxl.load_workbook(tmp_path / "week.xlsx")
    days, cover = (dict(zip(*book[name].values, strict=True)) for name in ("Days", "Order"))
    assert [day.date() for day, cell in days.items() if cell == "closed"] == [CLOSED]
    assert [row[3:] for row in book["Forecasts"].values if "closed" in row] == [("closed", None, None, None, None)]
    assert cover["Unit"] == "kg"


def test_after_a_closed_sunday_the_week_starts_on_monday(tmp_path, monkeypatch):
    monday = clock.now() + timedelta(days=5)
    monkeypatch.setattr(clock, "now", lambda: monday)
    sales = runs.sales(["north"], ["bread"], last=date(2026, 6, 20))
    url = runs.database(tmp_path / "sales.duckdb", sales[sales.date.dt.day_of_week < 6])
    page = runs.run_here(url, tmp_path, holdout=0, report={"nightly": True}).page
    for text in (page.read_text("utf-8"), shelfcast("show", "--out", tmp_path).stdout):
        assert "Mon 22 Jun to Sun 28 Jun, 95% sure" in text and "Sun 21 Jun to" not in text

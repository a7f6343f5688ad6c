"""The page in Chromium, as a manager uses it."""

import math
import re
import shutil

import duckdb
import pytest

from forecasting.formats import amount
from forecasting.report.snapshot import open_snapshot
from forecasting.report.web.addresses import series_page, store_page
from forecasting.report.web.details import chain_timeline, store_timelines
from forecasting.report.web.site import read_site
from tests.support.runs import ask

pytestmark = pytest.mark.slow

PAGES = ("index.html", store_page("East"), series_page("North", "bread"))


def tab_to(page, selector):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.locator(selector).first.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_the_keyboard_alone_leads_from_the_chain_to_a_groups_values_and_workings(page, report):
    page.open(report / "index.html")
    for name in ("North", "bread"):
        tab_to(page, f"tbody a:has-text('{name}')")
        with page.expect_navigation():
            page.keyboard.press("Enter")
    assert page.inner_text("h1") == "bread in North"
    tab_to(page, ".sales canvas")
    page.keyboard.press("ArrowRight")
    first_day = "FROM forecasts WHERE store = 'North' AND product_group = 'bread' ORDER BY date LIMIT 1"
    [figures] = ask(report.parent, f"SELECT forecast, lower_80, upper_80 {first_day}")
    forecast, low, high = map(amount, figures)
    day, *values = page.inner_text(".sales .tip").splitlines()
    assert re.match(r"Thu,? 18 Sep", day)
    assert values[:2] == [f"Forecast: {forecast}", f"Likely (4 in 5): {low} to {high}"]

    assert "ARIMA(" not in page.inner_text("main")
    tab_to(page, ".workings summary")
    page.keyboard.press("Enter")
    workings = page.inner_text(".workings")
    assert all(part in workings for part in ("(chosen)", "Weekday profiles", "Autocorrelation", "ARIMA(", "ljung box"))
    page.wait_for_function("[...document.querySelectorAll('canvas')].every(canvas => canvas.clientWidth > 300)")


@pytest.mark.parametrize(
    ("store", "group", "day", "words"),
    [
        ("North", "bread", "2025-09-03", "Sales stepped up by"),
        ("North", "milk", "2025-09-15", "Likely out of stock"),
        ("East", "beer", "2025-09-21", "Town fair"),
    ],
)
def test_hovering_over_a_mark_says_what_it_is(page, report, store, group, day, words):
    page.open(report / series_page(store, group))
    canvas = page.locator(".sales canvas")
    x = canvas.evaluate(
        "(canvas, day) => Chart.getChart(canvas).scales.x.getPixelForValue(Date.parse(day) / 864e5)", day
    )
    canvas.hover(position={"x": x, "y": 100})
    assert words in page.inner_text(".sales .tip")


def test_a_stores_page_shows_the_tables_cover_and_alerts(page, report):
    page.open(report / store_page("North"))
    cover = ask(report.parent, "SELECT cover FROM cover WHERE store = 'North' ORDER BY product_group")
    assert page.locator("tbody .cover").all_inner_texts() == [f"{math.ceil(value):,}" for (value,) in cover]
    alerts = ask(report.parent, "SELECT message FROM store_alerts WHERE store = 'North' ORDER BY rank")
    assert page.locator(".alerts bdi").all_inner_texts() == [message for (message,) in alerts]
    assert page.locator(".tag").all_inner_texts() == ["Out of stock", "New level", "Unusual sales"]
    assert "no earlier forecasts" in page.inner_text(".trust")
    page.open(report / store_page("East"))
    assert "Thu 18 Sep to Sat 20 Sep, 99% sure" in page.inner_text("tr:has-text('bread') .cover")


def test_the_reasons_give_the_weekdays_and_the_event_their_true_size(page, report):
    page.open(report / series_page("East", "beer"))
    why = page.inner_text(".why")
    assert int(re.search(r"Saturday is usually (\d+)% above the week's mean", why)[1]) == pytest.approx(45, abs=4)
    assert int(re.search(r"Town fair adds (\d+)% on Sun 21 Sep", why)[1]) == pytest.approx(100, abs=15)
    page.open(report / series_page("East", "tea"))
    assert "Sales began only on 6 Sep 2025" in page.inner_text(".why")


@pytest.mark.parametrize(
    ("address", "today", "age", "warned"),
    [
        ("index.html", "2025-09-18", "(yesterday)", False),
        ("index.html", "2025-09-23", "(6 days ago)", True),
        (store_page("Late"), "2025-09-18", "Sun 14 Sep 2025 (4 days ago)", True),
    ],
)
def test_the_page_knows_its_age_when_it_is_opened(page, report, address, today, age, warned):
    page.clock.set_fixed_time(f"{today}T08:00:00Z")
    page.open(report / address)
    assert age in page.inner_text(".age")
    assert ("out of date" in page.inner_text(".age")) == warned


@pytest.mark.parametrize("address", PAGES)
def test_nothing_is_cut_off_on_a_phone(page, report, address):
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(report / address)
    too_wide = "elements => elements.filter(element => element.getBoundingClientRect().right > innerWidth).length"
    assert page.eval_on_selector_all("main :is(th, td, p, dd, canvas):visible", too_wide) == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert address == "index.html" or page.get_by_text("Cover").first.is_visible()


def multiplied(report, folder, stores, groups):
    """A store's first group over and over, as a large chain. Only the chain's page and one store's are written."""
    shutil.copytree(report / "assets", folder / "assets")
    with duckdb.connect(shutil.copy(report.parent / "forecasts.duckdb", folder)) as database:
        for name in ("series", "forecasts", "forecast_parts", "history", "cover", "outlook"):
            database.execute(
                f"""CREATE OR REPLACE TABLE {name} AS SELECT DISTINCT own.* REPLACE (
                    if(store IS NULL, NULL, if(s = 0, store, 'Shop ' || s)) AS store,
                    if(product_group IS NULL, NULL, 'Group ' || g) AS product_group
                ) FROM {name} AS own, range({stores}) AS a(s), range({groups}) AS b(g)
                WHERE coalesce(store, 'North') = 'North' AND coalesce(product_group, 'bread') = 'bread'
                {"AND date > '2025-07-01'" * (name == "history")}"""
            )
    with open_snapshot(folder) as snapshot:
        site = read_site(snapshot, "All stores")
        (folder / store_page("North")).parent.mkdir(parents=True)
        (folder / "index.html").write_text(site.chain_html(chain_timeline(snapshot, list(site.weeks.stores))), "utf-8")
        (folder / store_page("North")).write_text(
            site.store_html("North", *store_timelines(snapshot, ["North"])), "utf-8"
        )


@pytest.mark.parametrize("groups", [4, 24, 40, 60])
def test_a_store_prints_on_one_sheet(page, report, tmp_path, groups):
    multiplied(report, tmp_path, 1, groups)
    page.open(tmp_path / store_page("North"))
    sheets = [len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) for paper in ("A4", "Letter")]
    assert sheets == [1, 1]
    page.emulate_media(media="print")
    assert page.locator("tbody .cover:visible").count() == groups
    assert page.locator("tbody td:visible").count() == groups * 11


def test_the_first_page_of_3000_series_is_light_and_finds_a_store(page, report, tmp_path):
    multiplied(report, tmp_path, 100, 30)
    assert ask(tmp_path, "SELECT count(*) FROM series") == [(3000,)]
    assert (tmp_path / "index.html").stat().st_size < 100_000
    page.open(tmp_path / "index.html")
    page.get_by_label("Find a store").fill("shop 9")
    assert page.locator(".stores tbody th:visible").all_inner_texts() == ["Shop 9", *(f"Shop 9{n}" for n in range(10))]

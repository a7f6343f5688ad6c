"""Orders and articles on the page, in the workbook, in a CSV and in the terminal."""

import csv
import re
import shutil
from datetime import datetime, timedelta

import duckdb
import openpyxl
import pandas as pd
import pytest

from forecasting import clock
from forecasting.formats import amount, percent
from forecasting.report.web.addresses import articles_page, series_page, store_page
from tests.support import runs, troubled
from tests.support.commands import shelfcast
from tests.support.runs import ask
from tests.support.today import TODAY

pytestmark = pytest.mark.slow

MARKUP, FORMULA, BARCODE = "</script><img src=x onerror=alert(1)>", "=1+1", "4006381333931"
ARTICLES = pd.DataFrame(
    [
        ("00123", "Crème fraîche", "milk", "kg", 0, "Farm", None),
        (BARCODE, MARKUP, "milk", "pcs", 0, "Farm", None),
        ("a&b#c+d/é", FORMULA, "bread", "pcs", 50, f"@{MARKUP}", None),
        ("7", "Rye", "bread", "pcs", 50_000, "Farm", None),
        ("8", "Spelt", "bread", "pcs", 300, "Mill", "fri"),
    ],
    columns=["article", "article_name", "product_group", "unit", "on_hand", "supplier", "order_weekdays"],
)
DUE = f"FROM orders WHERE store = 'north' AND quantity > 0 AND order_date = '{TODAY}' ORDER BY supplier, article DESC"


def run_chain(folder, stores=("north", "south"), articles=True, counted=("north", "south")):
    sales = runs.sales(stores, ARTICLES.article, days=100).rename(columns={"product_group": "article"})
    url = runs.database(folder / "sales.duckdb", sales.merge(ARTICLES.iloc[:, :4]))
    keys = ARTICLES[["article", "on_hand"]] if articles else pd.DataFrame({"product_group": ["milk"], "on_hand": 0})
    keys.merge(pd.DataFrame({"store": counted}), how="cross").to_parquet(folder / "stock.parquet")
    ARTICLES[["article", "supplier", "order_weekdays"]].to_parquet(folder / "terms.parquet")
    terms = {"lead_days": 1, "review_days": 1, "pack": 6, **({"url": folder / "terms.parquet"} if articles else {})}
    sides = {"stock": {"url": folder / "stock.parquet"}, "terms": terms}
    runs.run_here(url, folder / "out", articles=articles, holdout=14, report={"nightly": True}, **sides)
    return folder / "out"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return run_chain(tmp_path_factory.mktemp("goods"))


@pytest.fixture
def tomorrow(monkeypatch):
    later = clock.now() + timedelta(days=1)
    monkeypatch.setattr(clock, "now", lambda: later)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_stores_page_opens_with_todays_order_by_supplier(page, out):
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(out / "report" / store_page("north"))
    assert page.locator("main h2").first.text_content() == "Today's order for Wed 17 Jun 2026, 3 lines"
    assert page.locator(".due h3 bdi").all_text_contents() == [f"@{MARKUP}", "Farm"]
    assert page.locator(".due a").all_text_contents() == [FORMULA, MARKUP, "Crème fraîche"]
    due = ask(out, f"SELECT quantity, reason {DUE}")
    assert page.locator(".due .quantity").all_text_contents() == [f"{quantity:g}" for quantity, _ in due]
    page.get_by_text("Why?").first.click()
    assert due[0][1] in page.inner_text(".due")
    assert "Rye: 50,000 in stock" in page.inner_text(".stock")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(
    ("typed", "found"),
    [("FRAICHE creme", ["Crème fraîche"]), ("00123", ["Crème fraîche"]), ("rye", ["Rye"]), ("x y z", [])],
)
def test_the_search_also_finds_what_needs_no_order_and_paper_gets_the_whole_list(page, out, typed, found):
    page.open(out / "report" / store_page("north"))
    page.get_by_label("Find an article").fill(typed)
    assert page.locator(".what a:visible").all_text_contents() == found
    assert page.is_visible(".unfound") == (not found)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator(".what a:visible").count() == 3
    assert "today" not in page.inner_text("main").lower()
    assert "north, order for 17 Jun 2026" in page.inner_text(".due thead")


@pytest.mark.parametrize(("days", "state"), [(-1, "Tomorrow's order"), (1, "Old order"), (2, "Old order")])
def test_the_page_knows_an_old_order_even_on_the_day_of_its_later_lines(page, out, days, state):
    page.clock.set_fixed_time(f"{TODAY + timedelta(days=days)}T06:00:00Z")
    page.open(out / "report" / store_page("north"))
    assert (page.inner_text(".state"), page.is_visible(".outdated")) == (state, days > 0)
    page.goto((out / "report" / articles_page("north")).as_uri() + "#article=8")
    assert page.is_visible(".outdated") == (days > 0)


def test_a_link_leads_to_an_articles_status_error_and_chart(page, out):
    page.open(out / "report" / store_page("north"))
    page.locator(".due a").first.click()
    page.wait_for_selector("canvas")
    own = f"WHERE store = 'north' AND article = '{ARTICLES.article[2]}'"
    [(status, miss, sold)] = ask(out, f"SELECT status, holdout_wape, recent_sales[-1] FROM articles {own}")
    [(first,)] = ask(out, f"SELECT arg_min(forecast, date) FROM article_forecasts {own}")
    shown = [page.inner_text(name) for name in (".subject", "[data-field=status]", "[data-field=miss]")]
    assert shown == [FORMULA, status, percent(miss)]
    page.focus("canvas")
    for key, day, words in (("ArrowRight", 17, f"Forecast: {amount(first)}"), ("ArrowLeft", 16, f"Sold: {sold:g}")):
        page.keyboard.press(key)
        heading, figure, *_ = page.inner_text(".tip").splitlines()
        assert f"{day} Jun" in heading and figure.startswith(words[:-1])

    page.open(out / "report" / series_page("north", "milk"))
    page.get_by_text("See this group's articles").click()
    page.wait_for_selector(".articles tbody a")
    assert set(page.locator(".articles tbody a").all_text_contents()) == {MARKUP, "Crème fraîche"}


def test_a_store_of_3000_articles_has_no_more_files_and_shows_a_hundred_at_a_time(page, out, tmp_path):
    with duckdb.connect(shutil.copy(out / "forecasts.duckdb", tmp_path)) as database:
        for name in ("articles", "article_forecasts", "orders"):
            more = f"SELECT own.* REPLACE (article || '-' || n AS article) FROM {name} AS own, range(599) AS a(n)"
            database.execute(f"INSERT INTO {name} {more} WHERE store = 'north'")
    shelfcast("report", "--out", tmp_path)
    assert len(list((tmp_path / "report").rglob("*.html"))) == len(list((out / "report").rglob("*.html")))
    page.open(tmp_path / "report" / articles_page("north"))
    assert page.inner_text(".count").startswith("100 of 3,000")
    page.get_by_label("Find an article").fill("spelt 8-598")
    assert page.locator(".articles tbody small").all_text_contents() == ["8-598 · bread"]
    page.open(tmp_path / "report" / store_page("north"))
    page.get_by_label("Find an article").fill("7-598 rye")
    assert page.locator(".what small:visible").all_text_contents() == ["7-598 · bread"]


def test_the_workbook_opens_with_the_order_and_keeps_codes_as_text(out, tmp_path):
    assert shelfcast("export", tmp_path / "a.xlsx", "--out", out, "--store", "north").stderr == ""
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames[:6] == ["Order", "Not due", "Stock alerts", "Groups", "Days", "Articles"]
    order, rest, articles = (
        pd.DataFrame(rows, columns=heading)
        for heading, *rows in (book[name].values for name in ("Order", "Not due", "Articles"))
    )
    assert list(zip(order["Article"], order["Order"], order["Packs"], strict=True)) == ask(
        out, f"SELECT article, quantity, quantity / 6 {DUE}"
    )
    assert set(order["Order on"]) == {datetime(2026, 6, 17)}
    assert (set(rest["Article"]), set(articles["Name"])) == ({"7", "8"}, set(ARTICLES.article_name))
    first = f"SELECT article, forecast FROM article_forecasts WHERE store = 'north' AND date = '{TODAY}'"
    assert dict(zip(articles["Article"], articles[datetime(2026, 6, 17)], strict=True)) == pytest.approx(
        dict(ask(out, first))
    )
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    rules = {str(cells.sqref): cells.rules[0].formula for cells in book["Order"].conditional_formatting}
    assert rules == dict.fromkeys(["E2:E4", "F2:F4"], ["OR(ISTEXT($E2),$E2<TODAY())"])  # noqa: RUF024


def test_the_orders_file_holds_only_what_is_due(out, tmp_path):
    path = tmp_path / "order.csv"
    assert shelfcast("export", path, "--out", out, "--order", "--store", "north").stderr == ""
    assert [(row["store"], row["article"], row["quantity"]) for row in rows_of(path)] == ask(
        out, f"SELECT store, article, quantity::INTEGER::VARCHAR {DUE}"
    )
    assert rows_of(path)[0]["name"] == f"'{FORMULA}"
    shelfcast("export", path, "--out", out, "--supplier", "Farm")
    assert [(row["store"], row["article"]) for row in rows_of(path)] == [
        (store, article) for store in ("north", "south") for article in (BARCODE, "00123")
    ]
    assert "Nothing is due today" in shelfcast("export", path, "--out", out, "--supplier", "Mill").stderr
    assert rows_of(path) == []


def test_tomorrow_no_command_passes_the_order_off_as_todays(out, tmp_path, tomorrow):
    path, [(run_id,)] = tmp_path / "order.csv", ask(out, "SELECT run_id FROM runs")
    done = shelfcast("export", path, "--out", out, "--order")
    assert (done.returncode, path.exists(), "is out of date" in done.stderr) == (2, False, True)
    for words in ([path, "--order", "--run", run_id], [path, "--table", "orders"], [tmp_path / "a.xlsx"]):
        done = shelfcast("export", *words, "--out", out)
        assert "north (for 17 Jun 2026)" in done.stderr and done.returncode == 0
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Order"]["E2"].value == "OUT OF DATE: 2026-06-17"
    for words in ([], ["--store", "north"], ["--supplier", "Farm"], ["--article", "Spelt"]):
        text = shelfcast("show", "--out", out, *words).stdout
        assert "OUT OF DATE" in text and "Today's order" not in text


def test_one_stores_old_order_does_not_hold_up_the_others(out, tmp_path):
    with duckdb.connect(shutil.copy(out / "forecasts.duckdb", tmp_path)) as database:
        database.execute("UPDATE orders SET order_date = order_date - 2 WHERE store = 'south'")
    done = shelfcast("export", tmp_path / "order.csv", "--out", tmp_path, "--order")
    assert "south (for 15 Jun 2026) is out of date. It is left out." in done.stderr
    assert {row["store"] for row in rows_of(tmp_path / "order.csv")} == {"north"}


def test_show_prints_the_order_and_goes_down_to_the_article(out):
    text = shelfcast("show", "--out", out, "--store", "north", "--group", "milk").stdout
    [(quantity, reason)] = ask(out, "SELECT quantity, reason FROM orders WHERE store = 'north' AND article = '00123'")
    assert "Today's order, Wed 17 Jun 2026: 2 lines.\n\nFrom Farm, arriving on Thu 18 Jun:" in text
    assert re.search(rf"\n00123 +Crème fraîche +{quantity:g} +kg +{quantity / 6:g} packs of 6 +0\n", text)
    assert re.search(r"\n00123 +Crème fraîche +regular ", text)
    by_code, by_name = (
        shelfcast("show", "--out", out, "--store", "north", "--article", name).stdout
        for name in ("00123", "Crème fraîche")
    )
    assert by_code == by_name and reason in by_code and "Tried blind on 14 recent days" in by_code


def test_an_export_can_be_narrowed_to_an_article(out, tmp_path):
    shelfcast("export", tmp_path / "a.parquet", "--out", out, "--article", "00123")
    assert pd.read_parquet(tmp_path / "a.parquet").article.tolist() == ["00123"] * 2 * 40
    shelfcast("export", tmp_path / "a.csv", "--out", out, "--article", "Rye", "--table", "articles")
    assert [len(row["recent_sales"].split(",")) for row in rows_of(tmp_path / "a.csv")] == [56, 56]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--article", "123"], 'The nearest names: "00123"'),
        (["--supplier", "farm"], 'The nearest names: "Farm"'),
        (["--article", "7", "--table", "cover"], "not split by article"),
        (["--order", "--table", "orders"], "leave out --table"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(out, tmp_path, arguments, words):
    done = shelfcast("export", tmp_path / "a.csv", "--out", out, *arguments)
    assert (done.returncode, words in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_the_stock_file_is_never_overwritten(out):
    before = (stock := out.parent / "stock.parquet").read_bytes()
    assert (shelfcast("export", stock, "--out", out).returncode, stock.read_bytes()) == (2, before)


def test_a_store_without_stock_is_told_so_and_not_that_it_needs_nothing(page, tmp_path):
    out, why = run_chain(tmp_path, articles=False, counted=["north"]), "Store south gets no orders"
    page.open(out / "report" / store_page("south"))
    for text in (page.inner_text(".order"), shelfcast("show", "--out", out, "--store", "south").stdout):
        assert "No order could be made" in text and why in text
    done = shelfcast("export", tmp_path / "a.csv", "--out", out, "--order")
    assert why in done.stderr and {row["store"] for row in rows_of(tmp_path / "a.csv")} == {"north"}
    assert shelfcast("export", tmp_path / "b.csv", "--out", out, "--order", "--store", "south").returncode == 2
    shelfcast("export", tmp_path / "a.xlsx", "--out", out, "--store", "south")
    _, row = openpyxl.load_workbook(tmp_path / "a.xlsx")["Order"].values
    assert row[4] == "NO ORDER" and why in row[-1]


def test_weekly_articles_are_shown_by_week(page, tmp_path):
    sales = troubled.periodic_sales("W-SUN", 80, 0).rename(columns={"product_group": "article"})
    url = runs.database(tmp_path / "sales.duckdb", sales)
    runs.run_here(url, tmp_path, articles=True, report={"nightly": True})
    [(sold,)] = ask(tmp_path, "SELECT recent_sales[-1] FROM articles WHERE article = 'milk'")
    page.goto((tmp_path / "report" / articles_page("North")).as_uri() + "#article=milk")
    page.focus("canvas")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert re.match(rf"Week to Sun,? 31 Aug 2025\nSold: {sold:,.0f}", page.inner_text(".tip"))
    for text in (page.inner_text("main"), shelfcast("show", "--out", tmp_path, "--article", "milk").stdout):
        assert "recent weeks" in text and not re.search(r"\bdays?\b(?! ago)", text)


def test_one_shop_that_orders_by_group_has_its_order_on_the_first_page(page, tmp_path):
    out = run_chain(tmp_path, stores=["north"], articles=False, counted=["north"])
    page.open(out / "report" / "index.html")
    page.locator(".due a", has_text="milk").click()
    assert page.inner_text("h1") == "milk in north"
    assert re.search(r"\nmilk +\d+ +\d+ packs of 6", shelfcast("show", "--out", out).stdout)
    assert "--articles" in shelfcast("show", "--out", out, "--article", "7").stderr

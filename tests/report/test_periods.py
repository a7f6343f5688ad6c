"""Weekly and monthly results speak of weeks and months."""

import re
from datetime import datetime

import openpyxl
import pytest

from forecasting.report.web.addresses import series_page, store_page
from tests.support import runs, troubled
from tests.support.commands import shelfcast

CASES = {
    "week": (("W-SUN", 160, 6), "4 weeks", "since the week to 27 Jul 2025", "Week to 7 Sep 2025", datetime(2025, 9, 7)),
    "month": (("MS", 60, 3), "3 months", "since Jun 2025", "Sep 2025", datetime(2025, 9, 1)),
}


@pytest.mark.slow
@pytest.mark.parametrize("unit", CASES)
def test_page_workbook_and_terminal_follow_the_frequency(page, tmp_path, unit):
    sales, length, since, first_heading, first_date = CASES[unit]
    url = runs.database(tmp_path / "sales.duckdb", troubled.periodic_sales(*sales))
    folder = runs.run_here(url, tmp_path, report={"nightly": True}).page.parent
    texts = [shelfcast("show", "--out", tmp_path).stdout]
    for address in (series_page("North", "bread"), store_page("North"), "index.html"):
        page.open(folder / address)
        texts.append(page.inner_text("main"))
    assert " ".join(page.inner_text("th.day").split()) == first_heading
    assert page.inner_text("th.cover").split() == ["Cover", "1", unit]

    shelfcast("export", tmp_path / "order.xlsx", "--out", tmp_path)
    book = openpyxl.load_workbook(tmp_path / "order.xlsx")
    assert book[f"{unit.capitalize()}s"]["C1"].value == first_date
    texts.append(" ".join(cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)))
    for text in texts:
        assert all(words in text for words in (f"next {length}", f"lower {since}", f"same {unit} last year"))
        assert not re.search(r"\b(days?|daily|weekday)\b(?! ago)", text, re.IGNORECASE)


@pytest.mark.slow
@pytest.mark.parametrize(("weeks", "name"), [(45, "same as last week"), (60, "same week last year, or else last week")])
def test_the_naive_forecast_is_not_named_after_a_year_that_the_sales_lack(tmp_path, weeks, name):
    url = runs.database(tmp_path / "sales.duckdb", troubled.periodic_sales("W-SUN", weeks, 0))
    assert f'"{name}" by' in str(runs.run_here(url, tmp_path))
    assert runs.ask(tmp_path, "SELECT count(DISTINCT naive) FROM holdout WHERE product_group = 'milk'") == [(1,)]
    assert f"“{name}” would have missed" in " ".join(shelfcast("show", "--out", tmp_path).stdout.split())

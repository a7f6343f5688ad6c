"""Users' names stay text in the page, the workbook, a CSV and the terminal."""

import csv
from datetime import date

import openpyxl
import pandas as pd
import pytest

from forecasting.report.web.addresses import series_page, store_page
from tests.support import runs
from tests.support.commands import shelfcast

NAMES = (
    "<img src=x onerror=alert(1)>",
    "</script><script>alert(1)</script>",
    "=1+1",
    "@SUM(A1)",
    "-2",
    "../../up",
    "[bold red]x[/]",
    "Хлеб и Молоко",
    "хлеб и молоко",
    "007",
    'it\'s "{{ 7*7 }}" $stores {x}',
    "<r><t>rich</t></r>",
    "_x0041_",
    "https://example.com/a",
    "long" * 70,
)
CONTROLS = "a\x1b[2Jb\nc"
EVENT = "</script><b>fair</b>"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Each name is a store with a group of that name, which is out of stock, so that an alert names it too."""
    folder, last = tmp_path_factory.mktemp("names"), date(2025, 9, 17)
    frame = pd.concat(runs.sales([name], [name, "plain"], days=60, last=last) for name in (*NAMES, CONTROLS))
    frame = frame[(frame.product_group == "plain") | (frame.date < "2025-09-14")]
    calendar = {"events": [{"name": EVENT, "start": date(2025, 9, 20)}]}
    settings = {"holdout": 0, "calendar": calendar, "report": {"nightly": True, "title": NAMES[1]}}
    settings["interventions"] = [{"name": NAMES[0], "start": date(2025, 8, 25), "groups": [NAMES[0]]}]
    assert runs.run_here(runs.database(folder / "sales.duckdb", frame), folder / "results", **settings).page
    return folder / "results"


def test_no_name_moves_a_file_or_shares_one(out):
    pages = set(out.parent.rglob("*.html"))
    assert len(pages) == 1 + 3 * (len(NAMES) + 1)
    assert all(path.parent.parent == out / "report" / "stores" for path in pages - {out / "report" / "index.html"})
    assert len({str(path).lower() for path in pages}) == len(pages)


@pytest.mark.slow
def test_the_pages_show_names_as_typed(page, out):
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(out / "report" / "index.html")
    assert page.inner_text("h1") == NAMES[1]
    assert set(page.locator(".groups tbody th").all_text_contents()) == {*NAMES, CONTROLS, "plain"}
    for name in NAMES:
        for address in (store_page(name), series_page(name, name)):
            page.open(out / "report" / address)
            assert name in page.text_content("h1")
            assert name in page.text_content(".alerts li")
            assert page.text_content("bdi.event") == EVENT
            assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_so_does_the_analysts_part(page, out):
    page.open(out / "report" / series_page(NAMES[0], NAMES[0]))
    assert NAMES[0] in page.text_content("[aria-label=Interventions]")


def test_the_workbook_holds_names_as_text(out, tmp_path):
    assert shelfcast("export", tmp_path / "all.xlsx", "--out", out).returncode == 0
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    for name in ("Order", "Days", "Alerts", "Forecasts"):
        # openpyxl leaves Excel's escape of an underscore in inline strings as it is.
        assert {cell.value.replace("_x005F_", "_") for cell in book[name]["A"]} >= set(NAMES)
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize("table", ["forecasts", "store_alerts"])
def test_a_csv_holds_no_formula_and_parquet_the_names_themselves(out, tmp_path, table):
    for name in ("all.csv", "all.parquet"):
        assert shelfcast("export", tmp_path / name, "--out", out, "--table", table).returncode == 0
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    assert {row["store"] for row in rows} == {f"'{name}" if name[0] in "=@-" else name for name in (*NAMES, CONTROLS)}
    assert set(pd.read_parquet(tmp_path / "all.parquet").store) == {*NAMES, CONTROLS}


@pytest.mark.slow
def test_the_terminal_shows_names_as_typed_and_obeys_none(out):
    lines = shelfcast("show", "--out", out).stdout.splitlines()
    for name in (*NAMES, r"a\x1b[2Jb\x0ac"):
        assert sum(line.startswith(f"{name}  ") for line in lines) == 2, name
    for name in NAMES:
        assert f"\n{name}  " in shelfcast("show", "--out", out, "--store", name, "--group", name).stdout

import errno
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from forecasting.report.spreadsheet import sheets, workbook
from forecasting.tables import PUBLIC
from tests.support import runs
from tests.support.commands import shelfcast
from tests.support.runs import ask


def test_the_workbook_has_the_tables_numbers_under_real_dates(troubled_results, tmp_path):
    path = tmp_path / "order.XLSX"
    assert shelfcast("export", path, "--out", troubled_results, "--store", "North", "--store", "East").returncode == 0
    book, chosen = openpyxl.load_workbook(path), "store IN ('North', 'East')"
    assert book.sheetnames == ["Order", "Days", "Alerts", "Track record", "Forecasts", "About"]
    assert [sheet.freeze_panes for sheet in book] == ["C2", "C2", "B2", "C2", "C2", "A2"]

    heading, *rows = book["Days"].values
    assert heading == ("Store", "Group", *pd.date_range("2025-09-18", periods=40).to_pydatetime())
    days = f"SELECT store, product_group, list(forecast ORDER BY date) FROM forecasts WHERE {chosen} GROUP BY ALL"
    expected = ask(troubled_results, f"{days} ORDER BY ALL")
    assert [(*row[:2], list(row[2:])) for row in rows] == [(*row[:2], pytest.approx(row[2])) for row in expected]

    cover = f"SELECT ceil(cover), end_date::TIMESTAMP, service_level FROM cover WHERE {chosen}"
    assert [(row[2], *row[-2:]) for row in book["Order"].values][1:] == ask(
        troubled_results, f"{cover} ORDER BY store, product_group"
    )
    assert (book["Alerts"].max_row, book["Forecasts"].max_row) == (1 + 6, 1 + 8 * 40)
    assert book["Forecasts"]["C2"].value == datetime(2025, 9, 18)


def test_csv_and_parquet_hold_the_same_forecasts_of_the_chosen_series(troubled_results, tmp_path):
    for name in ("f.csv", "f.parquet"):
        shelfcast("export", tmp_path / name, "--out", troubled_results, "--group", "ice")
    columns = ["store", "forecast", "upper_95"]
    ice = f"SELECT {', '.join(columns)} FROM forecasts WHERE product_group = 'ice' ORDER BY store, date"
    for frame in (pd.read_csv(tmp_path / "f.csv"), pd.read_parquet(tmp_path / "f.parquet")):
        pd.testing.assert_frame_equal(frame[columns], pd.DataFrame(ask(troubled_results, ice), columns=columns))


def test_every_table_can_be_exported(troubled_results, tmp_path):
    for name, table in PUBLIC.items():
        assert shelfcast("export", tmp_path / "t.csv", "--out", troubled_results, "--table", name).returncode == 0
        frame = pd.read_csv(tmp_path / "t.csv")
        assert list(frame) == [column.name for column in table.columns]
        assert [(len(frame),)] == ask(troubled_results, f"SELECT count(*) FROM {name}")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["f.xls"], "End its name with .xlsx, .csv or .parquet"),
        (["nowhere/f.csv"], "There is no folder nowhere"),
        (["f.csv", "--table", "covers"], 'The nearest names: "cover"'),
        (["f.csv", "--table", "runs", "--store", "North"], "not split by store"),
        (["f.xlsx", "--table", "cover"], "Leave out --table"),
        (["f.xlsx", "--store", "north"], 'The nearest names: "North"'),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(troubled_results, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    done = shelfcast("export", *arguments, "--out", troubled_results)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert words in done.stderr


def test_the_sales_file_is_never_overwritten(troubled_results, tmp_path):
    (tmp_path / "sales.csv").write_text("mine")
    (tmp_path / "c.toml").write_text("[source]\nurl = 'sales.csv'\n")
    done = shelfcast("export", tmp_path / "sales.csv", "--config", tmp_path / "c.toml", "--out", troubled_results)
    assert (done.returncode, (tmp_path / "sales.csv").read_text()) == (2, "mine")


@pytest.mark.slow
@pytest.mark.parametrize("source", ["in/sales.csv", "in", "in/*.csv", "**/sales.csv"])
def test_nor_is_what_a_run_read_when_no_config_names_it(tmp_path, source):
    sales, events = tmp_path / "in" / "sales.csv", tmp_path / "events.csv"
    sales.parent.mkdir()
    runs.sales(["a"], ["b"], days=10).to_csv(sales, index=False)
    events.write_text("name,start\nFair,2025-01-01\n")
    runs.run_here(str(tmp_path / source), tmp_path / "out", calendar={"events_file": events})
    for file in (sales, events):
        before = file.read_bytes()
        assert (shelfcast("export", file, "--out", tmp_path / "out").returncode, file.read_bytes()) == (2, before)
    assert shelfcast("export", tmp_path / "order.csv", "--out", tmp_path / "out").returncode == 0


def full_disk(snapshot):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("fault", "words"),
    [((sheets, "MOST_ROWS", 100), "Choose some stores"), ((workbook, "_about", full_disk), "No space")],
)
def test_a_workbook_that_fails_leaves_the_last_one(troubled_results, tmp_path, monkeypatch, fault, words):
    (path := tmp_path / "order.xlsx").write_text("yesterday's")
    monkeypatch.setattr(*fault)
    assert words in shelfcast("export", path, "--out", troubled_results).stderr
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "yesterday's")

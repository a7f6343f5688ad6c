"""Encodings, workbooks, Parquet, folders and limits."""

import gzip
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from forecasting.sources.files import limits
from tests.support.sales_files import read_sales, write_workbook

HEADER = ["date", "store", "qty"]


def of_group(*names):
    return "date,group,qty\n" + "".join(f"2025-01-31,{name},1\n" for name in names)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Хлеб", "cp1251"), ("ТЦ Мега №1", "cp1251"), ("Café", "cp1252"), ("Größe", "cp1252"), ("5 € box", "cp1252")],
)
def test_one_name_at_the_end_settles_the_code_page(saved, name, encoding):
    read = read_sales(saved(of_group(*["Bread"] * 9000, name), encoding=encoding))
    assert read.frame["product_group"].iloc[-1] == name


@pytest.mark.parametrize(
    ("name", "encoding"), [("Хлеб", "cp866"), ("Хлеб", "koi8-r"), ("Хлеб", "gbk"), ("А", "cp1251"), ("パン", "sjis")]
)
def test_an_unclear_encoding_is_refused_until_it_is_set(saved, refusal, name, encoding):
    path = saved(of_group(name), encoding=encoding)
    assert "source.format.encoding" in refusal(path)
    assert read_sales(path, encoding=encoding).frame["product_group"][0] == name


def test_a_file_that_became_utf8_outranks_the_setting(saved):
    assert read_sales(saved(of_group("Хлеб")), encoding="windows-1251").frame["product_group"][0] == "Хлеб"


def test_a_stray_byte_is_refused_with_its_row(saved, refusal):
    assert "row 4" in refusal(saved(of_group("Хлеб", "Сыр").encode() + b"2025-01-31,Caf\xe9,1\n"))


@pytest.mark.parametrize("content", [b"", b"\n\n", b"\xef\xbb\xbf", b"date,qty\n", b"date,qty"])
def test_an_empty_file_is_refused(saved, refusal, content):
    assert "no rows" in refusal(saved(content))


def test_the_kind_of_file_is_told_by_its_content(saved, refusal, tmp_path):
    assert read_sales(saved(of_group("Bread"), "sales.xls")).findings.rows == 1
    assert "web page" in refusal(saved("<html><table></table></html>", "sales.xls"))
    with zipfile.ZipFile(tmp_path / "sales.zip", "w") as archive:
        archive.writestr("sales.csv", of_group("Bread"))
    assert read_sales(tmp_path / "sales.zip").findings.rows == 1


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_stored_numbers_and_dates_leave_no_doubt(tmp_path, suffix):
    rows = [[], [], *([None, *row] for row in (HEADER, [date(2025, 4, 3), 7, 1.234], [date(2025, 4, 4), "007", "2,5"]))]
    read = read_sales(write_workbook(tmp_path / f"sales.{suffix}", {"About": [["Sales"]], "Data": rows}))
    assert read.sales == {("2025-04-03", "7", None): 1.234, ("2025-04-04", "007", None): 2.5}
    assert (read.findings.format.sheets, read.findings.format.header_row) == (("Data",), 3)


def test_like_sheets_are_read_as_one_and_others_named(tmp_path, refusal):
    sheets = {
        "Summary": [["store", "qty"], ["A", 3]],
        "Jan": [HEADER, [date(2025, 1, 31), "A", 1]],
        "Feb": [HEADER, [date(2025, 2, 1), "A", 2]],
    }
    path = write_workbook(tmp_path / "sales.xlsx", sheets)
    assert read_sales(path).frame["quantity"].tolist() == [1, 2]
    assert "Sheets not read: 'Summary'" in read_sales(path).lines
    assert read_sales(path, sheets="Feb").frame["quantity"].tolist() == [2]
    assert "no sheet 'Mar'" in refusal(path, sheets="Mar")


def test_merged_cells_are_filled(tmp_path):
    rows = [[], [None, *HEADER], [None, date(2025, 1, 30), "A", 1], [None, date(2025, 1, 31), None, 2]]
    book = openpyxl.load_workbook(path := write_workbook(tmp_path / "sales.xlsx", {"Data": rows}))
    book.active.merge_cells("C3:C4")
    book.save(path)
    assert read_sales(path).frame["store"].tolist() == ["A", "A"]


@pytest.mark.parametrize("cell", ["XFD1048576", "XFD700"])
def test_a_cell_in_the_far_corner_does_not_fill_the_memory(tmp_path, refusal, cell):
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    book.active[cell] = 1
    book.save(tmp_path / "sales.xlsx")
    assert "limit" in refusal(tmp_path / "sales.xlsx")


def test_parquet_types(tmp_path):
    columns = {
        "sold_at": pa.array([datetime(2025, 1, 31, 23, 30, tzinfo=UTC)] * 2, pa.timestamp("ns", "Europe/Berlin")),
        "store": [7.0, None],
        "category": pa.array(["NA", "None"]).dictionary_encode(),
        "qty": [Decimal("1.234"), Decimal("100.000")],
        "tags": [[1], []],
        "note": [None, None],
    }
    pq.write_table(pa.table(columns), tmp_path / "sales.parquet")
    read = read_sales(tmp_path / "sales.parquet")
    assert read.sales == {("2025-02-01", "7", "NA"): 1.234, ("2025-02-01", None, "None"): 100}
    assert read.frame["date_offset"].tolist() == [60, 60]


def test_parquet_with_pandas_periods(tmp_path):
    pd.DataFrame({"month": pd.period_range("2025-01", periods=2, freq="M"), "qty": [1, 2]}).to_parquet(
        tmp_path / "s.pq"
    )
    assert read_sales(tmp_path / "s.pq").sales == {("2025-01-01", None, None): 1, ("2025-02-01", None, None): 2}


def test_the_files_of_a_folder_settle_one_another(saved, tmp_path):
    saved("date;qty\n13/03/2025;1,5\n", "[2025]/3.csv")
    saved(gzip.compress(b"Menge\tDatum\n1,234\t01/04/2025\n"), "[2025]/4.tsv.gz")
    saved("date;qty\n", "[2025]/5.csv")
    saved("lock", "[2025]/~$3.xlsx")
    for location in (tmp_path / "[2025]", tmp_path / "[2025]" / "*sv*"):
        read = read_sales(location)
        assert read.sales == {("2025-03-13", None, None): 1.5, ("2025-04-01", None, None): 1.234}
        assert read.notes == "5.csv has no rows of data."
        assert read.findings.format.separator is None


def test_unlike_files_are_refused(saved, refusal, tmp_path):
    saved("date,store,qty\n2025-01-31,A,1\n", "a.csv")
    saved("date,qty\n2025-02-01,1\n", "b.csv")
    assert "a.csv has a store column, and b.csv has none" in refusal(tmp_path)
    saved("date,store,revenue\n2025-02-01,A,1\n", "b.csv")
    assert "same measure" in refusal(tmp_path)


def test_what_two_files_say_alike_counts_once(saved, tmp_path):
    saved("date,store,qty\n2025-01-30,A,1\n2025-01-31,A,2\n", "a.csv")
    saved("date,store,qty\n2025-01-31,A,2\n2025-02-01,A,3\n", "b.csv")
    saved("date,store,qty\n2025-01-31,B,9\n", "c.csv")
    read = read_sales(tmp_path)
    assert read.frame["quantity"].tolist() == [1, 2, 3, 9]
    assert read.notes.startswith("a.csv and b.csv overlap from 2025-01-31 to 2025-01-31.")


def test_files_that_disagree_are_refused_until_it_is_settled(saved, refusal, tmp_path):
    saved("date,qty\n2025-01-31,2\n", "9.csv")
    saved("date,qty\n2025-01-31,5\n", "10.csv")
    assert "9.csv and 10.csv overlap" in refusal(tmp_path)
    assert list(read_sales(tmp_path, overlap="add").sales.values()) == [7]
    assert list(read_sales(tmp_path, overlap="last").sales.values()) == [5]


def test_files_whose_dates_interleave_are_reported(saved, tmp_path):
    saved("date,qty\n2025-01-29,1\n2025-01-31,1\n", "a.csv")
    saved("date,qty\n2025-01-30,1\n", "b.csv")
    assert "a.csv and b.csv overlap in dates" in read_sales(tmp_path).notes


def test_a_missing_file_is_named(refusal, tmp_path):
    assert "no file or folder" in refusal(tmp_path / "sales.csv")
    assert "holds no CSV" in refusal(tmp_path / "*.csv")


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS", "MAX_WIDTHS"])
def test_each_limit_is_named(saved, refusal, tmp_path, monkeypatch, limit):
    saved(f"Sales\nof,January\n{of_group(*'ABC')}", "a.csv")
    saved(of_group("D"), "b.csv")
    monkeypatch.setattr(limits, limit, 1)
    assert "more than 1 " in refusal(tmp_path)


@pytest.mark.slow
def test_a_file_that_unpacks_without_end_is_refused(saved, refusal):
    assert "times its size" in refusal(saved(gzip.compress(b"\n" * 2**20) * 5000, "sales.csv.gz"))


def test_an_endless_line_is_refused(saved, refusal):
    assert "characters in one line" in refusal(saved("x" * 2**21))


def test_error_cells_of_a_workbook_are_reported(tmp_path):
    rows = [HEADER, [date(2025, 1, 30), "A", 1], [date(2025, 1, 31), "A", "#DIV/0!"]]
    assert "cell C3" in read_sales(write_workbook(tmp_path / "sales.xlsx", {"Data": rows})).notes


def test_one_very_long_row_does_not_fill_the_memory(saved, refusal):
    assert "9,001 columns, nearly all empty" in refusal(saved(of_group(*"A" * 5000) + "," * 9000 + "x\n"))

"""Rows that are no sales, and rows of the wrong shape."""

import pytest

from tests.support.sales_files import read_sales

HEADER = "date,store,group,qty\n"
A, B = "2025-01-30,A,Bread,1\n2025-01-30,A,Milk,2\n", "2025-01-30,B,Bread,4\n2025-01-30,B,Milk,8\n"
SALES = {
    ("2025-01-30", "A", "Bread"): 1,
    ("2025-01-30", "A", "Milk"): 2,
    ("2025-01-30", "B", "Bread"): 4,
    ("2025-01-30", "B", "Milk"): 8,
}


@pytest.mark.parametrize(
    "body",
    [
        f"{A}{B}Total,,,15\n",
        f"{A}{B},,,15\n",
        f"{A},Итого по магазину,,3\n{B},Итого по магазину,,12\nВсего:,,,15\n",
        f"{A}2025-01-30,A,Subtotal,3\n{B}2025-01-30,B,Subtotal,12\n2025-01-30,Total,,15\n",
        f"{A}2025-01-30,A Total,,3\n{B}2025-01-30,B Total,,12\n2025-01-30 Total,,,15\n",
        f"{A}{B}2025-01-30,All stores,Bread,5\n2025-01-30,All stores,Milk,10\n",
        f"{A}2025-01-30,A,,3\n{B}2025-01-30,B,,12\n",
        f"{A}\n,,,\n{HEADER.upper()}{B}\n4 rows\nPrinted on,2025-02-01\n",
    ],
)
def test_rows_that_are_no_sales_are_left_out(saved, body):
    assert read_sales(saved(HEADER + body)).sales == SALES


def test_rows_left_out_are_counted_by_reason(saved):
    lines = read_sales(saved(f"Report\n\n{HEADER}{A}\n{HEADER}{B}Total,,,15\n")).lines
    assert "Left out, above the header: 1 row (sales.csv, row 1)" in lines
    assert "Left out, empty: 1 row (sales.csv, row 6)" in lines
    assert "Left out, repeated headers: 1 row (sales.csv, row 7)" in lines
    assert "Left out, subtotals and totals: 1 row (sales.csv, row 10)" in lines


@pytest.mark.parametrize("name", ["Total Care", "All Bran", "Dim Sum", "Totally Nuts", ""])
def test_a_name_that_only_sounds_like_a_sum_is_kept(saved, name):
    sales = read_sales(saved(f"{HEADER}{A}2025-01-30,A,{name},7\n2025-01-30,A,Total,10\n{B}")).sales
    assert sales == SALES | {("2025-01-30", "A", name or None): 7}


def test_a_total_that_does_not_add_up_is_refused_until_it_is_settled(saved, refusal):
    path = saved(f"{HEADER}{A}{B}2025-01-30,Total,Bread,77\n")
    assert "row 6" in refusal(path)
    assert "source.format.total_labels" in refusal(path)
    assert read_sales(path, total_labels=["Total"]).sales == SALES
    assert read_sales(path, total_labels=[]).sales == SALES | {("2025-01-30", "Total", "Bread"): 77}


@pytest.mark.parametrize("day", ["", "2025-01-30"])
def test_blanks_that_may_mean_as_above_are_refused_until_it_is_settled(saved, refusal, day):
    path = saved(f"{HEADER}2025-01-30,A,Bread,1\n{day},,Milk,2\n{day},B,Bread,4\n{day},,Milk,8\n")
    assert "source.format.fill_down" in refusal(path)
    assert read_sales(path, fill_down=True).sales == SALES


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"{A}2025-01-31,A,Bread,1,5\n{B}", "row 4, has 5 cells"),
        (f'{A}2025-01-31,"A,Bread,1\n{B}', "row 4, has a quote that is not closed"),
        (f'{A}2025-01-31,"A,Bread,1\n{B}2025-01-31,A",Bread,1\n', "row 4, has a quote that is not closed"),
        (f"{A}2025-01-31;A;Bread;1\n{B}", "row 4"),
        (f"{A}date,group,store,qty\n{B}", "row 4, is a second header"),
        (f"{A},A,Eggs,3\n{B}", "row 4, has no date"),
        (f"{A},A,Total Care,7\n{B}", "row 4, has no date"),
        (f"{A}{B}yesterday,A,Eggs,lots\n", "row 6"),
    ],
)
def test_broken_rows_are_refused(saved, refusal, body, expected):
    assert expected in refusal(saved(HEADER + body))


def test_rows_keep_their_numbers_after_blank_short_and_quoted_ones(saved, refusal):
    text = f'sep=,\nReport\n\n{HEADER}2025-01-30,"A\nB",Bread,1\n\nnote\n{A}2025-01-31,A,Bread,x\n'
    assert "row 10," in refusal(saved(text))


def test_a_row_that_is_cut_off_is_reported(saved):
    assert "row 6, has 2 cells" in read_sales(saved(f"{HEADER}{A}{B}2025-01-31,A")).notes


def test_separators_at_the_ends_of_rows_and_spaces_before_quotes(saved):
    assert read_sales(saved(HEADER + (A + B).replace("\n", ",\n"))).sales == SALES
    assert read_sales(saved(HEADER.replace("\n", ",\n") + A + B)).sales == SALES
    assert read_sales(saved('date, store, qty\n2025-01-30, "A, B", 1\n')).sales == {("2025-01-30", "A, B", None): 1}


def test_stores_named_only_in_rows_of_their_own_are_refused(saved, refusal):
    text = "date,group,qty\nNorth\n2025-01-30,Bread,1\n2025-01-31,Bread,1\nSouth\n2025-01-30,Bread,2\n"
    assert "'North'" in refusal(saved(text))


def test_rows_pasted_twice_are_reported(saved):
    assert "row 6, repeats row 2" in read_sales(saved(HEADER + A + B + A)).notes

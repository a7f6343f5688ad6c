"""Reports and pivot tables that name a store, group or date above its rows."""

import pytest

from tests.support.sales_files import read_sales

D1, D2, D3 = "2025-01-29", "2025-01-30", "2025-01-31"
SALES = {(D1, "A", "Bread"): 1, (D1, "A", "Total Care"): 2, (D1, "B", "Bread"): 4, (D2, "B", "Bread"): 8}
COMPACT = f"Row Labels,{D1},{D2},{D3}\nA,3,5,7\nBread,1,2,3\nMilk,2,3,4\nB,9,9,9\nBread,9,9,9\n"


@pytest.mark.parametrize("fill_down", [None, True])
@pytest.mark.parametrize(
    "text",
    [
        f"Store,Group,{D1},{D2}\nA,,3,\n,Bread,1,\n,Total Care,2,\nB,,4,8\n,Bread,4,8\nGrand Total,,7,8\n",
        f"Store,Group,{D1},{D2}\nA,,3,\n,Bread,1,\nPage 2\n,Total Care,2,\nB,,4,8\n,Bread,4,8\n",
        f"Store,Group,{D1},{D2}\nA\n,Bread,1,\n,Total Care,2,\nA Total,,3,\nB\n,Bread,4,8\nB Total,,4,8\n",
        f"Store,Group,Date,Qty\nA,,,3\n,Bread,,1\n,,{D1},1\n,Total Care,,2\n,,{D1},2\n"
        f"B,,,12\n,Bread,,12\n,,{D1},4\n,,{D2},8\n",
        f"Дата;Магазин;Группа;Количество\n{D1};;;7\n;A;;3\n;;Bread;1\n;;Total Care;2\n;B;;4\n;;Bread;4\n"
        f"{D2};;;8\n;B;;8\n;;Bread;8\nИтого;;;15\n",
        f"Date,Store,Group,Qty\n{D1}\n,A,Bread,1\n,A,Total Care,2\nPage 2\n,B,Bread,4\n{D2}\n,B,Bread,8\n",
    ],
)
def test_headings_name_the_rows_below_and_are_no_sales(saved, text, fill_down):
    assert read_sales(saved(text), fill_down=fill_down).sales == SALES


def test_a_heading_that_is_not_the_sum_of_its_rows_is_refused(saved, refusal):
    text = f"Store,Group,{D1},{D2}\nA,,3,3\n,Bread,1,1\n,Milk,2,2\nB,,9,9\n,Bread,4,4\n"
    assert "row 5, heads the rows below it" in refusal(saved(text))


def test_filling_down_does_not_make_sales_of_subtotals_without_a_label(saved):
    body = f"{D1},A,Bread,1\n,,Milk,2\n,,,3\n,B,Bread,4\n,,Milk,8\n,,,12\n{D2},A,Bread,5\n,,Milk,6\n,,,11\n"
    sales = read_sales(saved(f"Date,Store,Group,Qty\n{body}"), fill_down=True).sales
    assert list(sales.values()) == [1, 2, 4, 8, 5, 6]


@pytest.mark.parametrize(("end", "labels"), [("", None), ("Total,12,14,16\n", None), ("Total,12,14,16\n", ["Total"])])
def test_stores_and_groups_in_one_column_are_refused(saved, refusal, end, labels):
    assert "row 2, 'A', is the sum of the rows below" in refusal(saved(COMPACT + end), total_labels=labels)


@pytest.mark.parametrize(("labels", "total"), [(["A", "B"], 42), ([], 84)])
def test_the_user_settles_which_leading_rows_are_sums(saved, labels, total):
    assert sum(read_sales(saved(COMPACT), total_labels=labels).sales.values()) == total

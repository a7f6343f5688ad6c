"""Headers, roles and layouts."""

from datetime import date

import pytest

from forecasting.sources.files import Role
from tests.support.sales_files import read_as, read_sales, write_workbook

ONE = {("2025-01-31", "A", "Bread"): 5}


@pytest.mark.parametrize(
    "header",
    [
        "date,store,product_group,quantity",
        " SALE DATE ,Store Name,ProductGroup,Qty Sold",
        'Дата продажи,Магазин,Товарная группа,"Кол-во, шт"',
        "Verkaufsdatum,Filiale,Warengruppe,Menge (Stk.)",
        "Date de vente,Magasin,Famille,Qté",
        "Fecha,Tienda,Categoria,Unidades vendidas",
        "When,Shop,Category,Units",
    ],
)
def test_usual_headers(saved, header):
    assert read_sales(saved(f"{header}\n2025-01-31,A,Bread,5\n")).sales == ONE


def test_other_columns_are_named_and_not_read(saved):
    read = read_sales(saved(",Day,Date,Store,Group,Price,Qty,Revenue\n0,Friday,2025-01-31,A,Bread,2.5,5,12.5\n"))
    assert read.sales == ONE
    assert "Columns not read: 'column 1', 'Day', 'Price', 'Revenue'" in read.lines
    assert not read.notes


def test_a_lines_number_is_not_taken_for_the_article(saved):
    read = read_sales(saved("Date,Store,Item #,Item Name,Qty\n2025-01-31,A,1,Bread,2\n2025-01-31,A,2,Bread,3\n"))
    assert read.sales == ONE


def test_a_header_in_two_rows(saved):
    assert read_sales(saved("Date,Store,Group,Sales,\n,,,Revenue,Units\n2025-01-31,A,Bread,12.5,5\n")).sales == ONE


@pytest.mark.parametrize("names", [("Qty", "Units"), ("Sales", "Amount"), ("Verkauf Mo", "Verkauf Di")])
def test_two_likely_quantities_are_refused_until_one_is_named(saved, refusal, names):
    path = saved(f"date,store,group,{','.join(names)}\n2025-01-31,A,Bread,9,5\n")
    assert all(part in refusal(path) for part in (*names, "source.columns.quantity"))
    assert read_sales(path, {"quantity": names[1].lower()}).sales == ONE


def test_a_second_possible_quantity_is_reported(saved):
    assert "'Qty returned'" in read_sales(saved("date,Qty,Qty returned\n2025-01-31,5,1\n")).notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("date,qty,qty\n2025-01-31,1,2\n", "2 columns named 'qty'"),
        ("Order date,Invoice date,qty\n2025-01-30,2025-01-31,2\n", "source.columns.date"),
        ("store,qty\nA,2\n", "no date column"),
        ("date,store,group,Darab\n2025-01-31,A,Bread,5\n", "source.columns.quantity"),
        ("date,Bolt,qty\n2025-01-30,A,1\n2025-01-30,B,2\n2025-01-31,A,1\n", "source.columns.store"),
        ("date,Bolt,qty\n2025-01-30,1,1\n2025-01-30,2,2\n2025-01-31,1,1\n2025-01-31,2,1\n", "source.columns.store"),
        ("date,store,Net sales ex VAT,Temperature\n2025-01-31,A,5,3\n", "source.format.layout"),
        ("date,group,North,South\n2025-01-31,Bread,5,3\n", '"stores_across"'),
        ("date,Bread,Milk,Bread\n2025-01-31,1,2,3\n", "2 columns named 'Bread'"),
        ("group,Jan,Feb,Mar\nBread,1,2,3\n", "without a year"),
        ("group,2025-01-30,2025-01-32,2025-02-01\nBread,1,2,3\n", "'2025-01-32' (sales.csv, row 1"),
        ("group,2025-01-30,,2025-01-31,\nBread,1,2,3,4\n", "no header"),
        ("date,Bread,Milk\n2025-01-30,1,2\n2025-01-31,1,x\n2025-02-01,1,2\n", "row 3, column 'Milk'"),
        ("2025-01-30,A,Bread,5\n2025-01-30,B,Bread,5\n2025-01-31,A,Bread,5\n", 'store to "column 2"'),
    ],
)
def test_unclear_columns_are_refused(saved, refusal, text, expected):
    assert expected in refusal(saved(text))


def test_a_named_column_must_exist(saved, refusal):
    assert "no column 'Stück'" in refusal(saved("date,qty\n2025-01-31,5\n"), {"quantity": "Stück"})


def test_an_empty_name_says_that_there_is_no_such_column(saved):
    path = saved("date,Bolt,qty\n2025-01-30,A,7\n2025-01-30,B,2\n2025-01-30,A,2\n")
    assert read_sales(path, {"store": "", "product_group": "", "quantity": ""}).sales == {("2025-01-30", None, None): 3}


def test_without_a_quantity_each_row_is_one_sale(saved):
    read = read_sales(
        saved("Receipt,Date,Item,Price\n1,2025-01-31,Bun,2.5\n1,2025-01-31,Bun,2.5\n2,2025-01-31,Tea,3\n")
    )
    assert read.sales == {("2025-01-31", None, "Bun"): 2, ("2025-01-31", None, "Tea"): 1}


def test_stores_of_one_name_and_two_codes_are_reported(saved):
    assert "'Store ID'" in read_sales(saved("date,Store ID,Store,qty\n2025-01-31,1,A,5\n2025-01-31,2,A,6\n")).notes


@pytest.mark.parametrize("months", ["2025-01,2025-02", "Jan 2025,Feb 2025", "Jan-25,Feb-25", "45658,45689"])
def test_months_across_the_columns(saved, months):
    read = read_sales(saved(f"Sales by month\nRow Labels,{months},Grand Total\nBread,1,2,3\nMilk,,4,4\nTotal,1,6,7\n"))
    assert read.sales == {
        ("2025-01-01", None, "Bread"): 1,
        ("2025-02-01", None, "Bread"): 2,
        ("2025-02-01", None, "Milk"): 4,
    }


def test_stores_across_the_columns(saved):
    assert read_sales(saved("date,group,Store 1,Store 2\n2025-01-31,Bread,5,3\n")).sales == {
        ("2025-01-31", "Store 1", "Bread"): 5,
        ("2025-01-31", "Store 2", "Bread"): 3,
    }
    assert read_sales(saved("date,group,A\n2025-01-31,Bread,5\n"), layout="stores_across").sales == ONE


def test_columns_of_sums_are_not_groups(saved):
    read = read_sales(saved("date,007,Milk,Food total,Total Care,Total\n2025-01-31,1,2,3,7,10\n"))
    assert {group: sold for (_, _, group), sold in read.sales.items()} == {"007": 1, "Milk": 2, "Total Care": 7}


SERIES = [Role("date", "date", required=False), Role("quantity", "number")]


@pytest.mark.parametrize("text", ["112\n118.5\n-3\n", "Passengers\n112\n118,5\n-3\n", ",x\n0,112\n1,118.5\n2,-3\n"])
def test_one_column_is_a_series(saved, text):
    read = read_as(saved(text), SERIES)
    assert read.findings.roles == ("quantity",)
    assert read.frame["quantity"].tolist() == [112, 118.5, -3]


def test_a_gap_in_a_lone_series_is_reported(saved):
    assert "row 3" in read_as(saved("sales\n1\n\n3\n"), SERIES).notes


def test_drivers_keep_every_column_of_numbers(saved):
    roles = [Role("date", "date"), Role("store", "text", required=False)]
    text = "Datum;Filiale;Aktion;Preis;Rabatt;Notiz\n30.01.2025;007;ja;1,5;10%;x y\n31.01.2025;;nein;1,250;;z\n"
    read = read_as(saved(text), roles, other_numbers=True)
    frame = read.frame.rename(columns={name: header for header, name in read.findings.numbers.items()}).fillna(
        {"store": "any", "Rabatt": -1}
    )
    assert frame.iloc[:, 1:].to_numpy().tolist() == [["007", 1, 1.5, 10], ["any", 0, 1.25, -1]]


def test_events_share_one_date_order(saved):
    roles = [Role("name", "text"), Role("start", "date"), Role("end", "date", required=False)]
    frame = read_as(saved("Event,From,To\nFair,03/04/2025,15/04/2025\nTotal eclipse,05/06/2025,\n"), roles).frame
    assert frame["start"].dt.date.tolist() == [date(2025, 4, 3), date(2025, 6, 5)]
    assert frame["end"].isna().tolist() == [False, True]


def test_a_mapping_in_a_workbook(tmp_path):
    rows = [["Article list"], [], ["Артикул", "Группа"], [1001, "NA"], ["0042", "Total"], [1.5, None]]
    path = write_workbook(tmp_path / "groups.xlsx", {"Groups": rows})
    frame = read_as(path, [Role("article", "text"), Role("product_group", "text")]).frame
    assert frame.fillna("").to_numpy().tolist() == [["1001", "NA"], ["0042", "Total"], ["1.5", ""]]


def test_dates_in_a_title_are_no_header(saved):
    text = "Store:,North\nPeriod:,2025-01-01,2025-01-31\n\nDate,Qty\n2025-01-30,5\n"
    assert read_sales(saved(text)).sales == {("2025-01-30", None, None): 5}


def test_rows_of_different_kinds_are_not_summed_in_silence(saved, refusal):
    text = "date,store,group,Kind,Value\n2025-01-31,A,Bread,{},2\n2025-01-31,A,Bread,{},3\n"
    assert "source.filters" in refusal(saved(text.format("Units", "Revenue")))
    assert "'Paid', 'Void'" in read_sales(saved(text.format("Paid", "Void"))).notes


def test_an_unlabelled_last_row_of_sums_under_dates(saved):
    read = read_sales(saved("Group,2025-01-30,2025-01-31\nBread,1,2\nEggs,,\nMilk,3,4\n,4,6\n"))
    assert sum(read.sales.values()) == 10
    assert not read.notes


def test_a_filter_shares_its_column_with_a_role(saved):
    roles = [Role("date", "date"), Role("store", "text"), Role("filter_0", "text", "store", setting="source.filters")]
    assert read_as(saved("date,store\n2025-01-31,A\n"), roles).frame.iloc[0].tolist()[1:] == ["A", "A"]


def test_returns_without_a_minus_are_reported_among_single_receipts(saved):
    text = "date,store,group,Type,qty\n2025-01-31 09:00,A,Bread,Sale,5\n2025-01-31 10:00,A,Bread,Refund,{}\n"
    assert "1 row with 'Refund' in column 'Type' (first: sales.csv, row 3)" in read_sales(saved(text.format(2))).notes
    assert not read_sales(saved(text.format(-2))).notes


@pytest.mark.parametrize(("no", "yes", "reported"), [("N", "Y", True), ("0", "1", True), ("3", "1", False)])
def test_a_flag_for_voids_is_reported_but_not_a_count_of_them(saved, no, yes, reported):
    text = f"date,store,group,Voided,qty\n2025-01-30,A,Bread,{no},5\n2025-01-31,A,Bread,{yes},2\n"
    assert ("Counted as sales" in read_sales(saved(text)).notes) == reported


def test_a_pinned_separator_is_blamed_for_a_header_in_one_piece(saved, refusal):
    assert "separator" in refusal(saved("day,qty\n2025-01-31,2\n"), {"date": "day"}, separator=";")


def test_two_columns_for_the_article_need_a_choice_only_without_a_group(saved, refusal):
    text = "date,store,{},Item,SKU,qty\n2025-01-31,A,Bread,Rye,R1,5\n2025-01-31,A,Bread,Bun,B1,2\n"
    assert read_sales(saved(text.format("Category"))).sales == {("2025-01-31", "A", "Bread"): 7}
    assert "source.columns.article" in refusal(saved(text.format("Note")))


@pytest.mark.parametrize(("booked", "reported"), [("2025-02-03", True), ("2025-01-31 09:00", False)])
def test_a_date_of_sale_that_differs_from_the_date_read_is_reported(saved, booked, reported):
    notes = read_sales(saved(f"Date,Sale date,store,group,qty\n{booked},2025-01-31,A,Bread,5\n")).notes
    assert ("not 'Sale date'" in notes) == reported

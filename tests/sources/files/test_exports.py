"""Exports in the shapes of tills and web shops. All rows are generated."""

from collections import Counter
from datetime import date

import openpyxl
import pytest

from forecasting.sources.files import Role
from tests.support.sales_files import read_as, read_sales, write_workbook
from tests.support.sources import daily

PRICES = {"Rye": 2.35, "Tart": 3.8, "Bun": 0.45}
LINES = [(f"2025-03-{13 + n // 4}", list(PRICES)[n % 3], 1 + n * 7 % 5) for n in range(24)]
SOLD = dict(sum((Counter({(day, None, item): units}) for day, item, units in LINES), Counter()))
D, N = "2025-03-13", "2025-03-14"


def lines(header, row, scale=1):
    cells = (
        row.format(d=d, item=item, q=q, p=(p := round(PRICES[item] * scale, 2)), m=round(p * q, 2), n=4100 + n, r=n % 2)
        for n, (d, item, q) in enumerate(LINES)
    )
    return "\n".join([header, *cells, ""])


@pytest.mark.parametrize(
    ("header", "row", "scale"),
    [
        ("ORDERDATE,PRODUCTLINE,QUANTITYORDERED,PRICEEACH,SALES", "{d},{item},{q},{p},{m}", 1),
        ("Date,Item,OrderQty,Revenue", "{d},{item},{q},{m}", 1),
        ("Date,Item,Sales,No. of items", "{d},{item},{m},{q}", 100),
        ("Date,Item,Sales,Amount", "{d},{item},{m},{q}", 1),
        ("Date,Item,Total,Darab,Egysegar", "{d},{item},{m},{q},{p}", 1),
        ("Date,Item,Total,Darab", "{d},{item},{m},{q}", 1),
        ("Date,Item,Total,Qty", "{d},{item},{m},{q} pcs", 1),
        ("X_Dat,X_Doc,X_Till,X_Ware,X_Kol,X_Cost,X_Shelf", "{d},{n},31456,{item},{q},{p},{m}", 10000.1),
        ("date,datetime,item,qty", "{d},{d} 08:15,{item},{q}", 1),
        ("Day of sale,Booked,pastry_name,qty", "{d},{d}T08:15:00,{item},{q}", 1),
        ("date,Item,SKU,qty", "{d},{item},S-{item},{q}", 1),
        ("date,item,qty,Zahlungsart,Cup size", "{d},{item},{q},Z{r},S{r}", 1),
        ("date,item,qty,Note", '{d},{item},{q},"call first\nred, blue, green, 2 cards"', 1),
        (
            "Date,Type,Transaction ID,Payment Method,Quantity,Description,Price (Gross)",
            "{d},Sale,T{n},Cash,{q},{item},{m}",
            1,
        ),
    ],
)
def test_units_are_summed_by_article(saved, header, row, scale):
    read = read_sales(saved(lines(header, row, scale)))
    assert (read.sales, read.notes) == (SOLD, "")


def test_a_vague_column_of_units_stays_the_quantity(saved):
    read = read_sales(saved(lines("Date,Item,Sales,Stock qty,Order qty", "{d},{item},{q},{n},{r}")))
    assert read.sales == SOLD
    assert "'Order qty'" in read.notes


@pytest.mark.parametrize("price", ["money", "Price", "Fizetve"])
def test_a_row_with_only_a_price_is_one_sale(saved, price):
    read = read_sales(saved(lines(f"date,{price},cake_name,customer_name", "{d},{p},{item},C{r}")))
    assert read.sales == Counter((day, None, item) for day, item, _ in LINES)
    assert read.findings.columns["quantity"] == ""


def test_receipt_numbers_and_barcodes_are_no_groups(saved):
    read = read_sales(saved(lines("X_Dat,X_Doc,X_Till,X_Kol,X_Kod2", "{d},{n},7,{q},40063813{n}1")))
    assert sum(read.sales.values()) == sum(SOLD.values())
    assert {key[1:] for key in read.sales} == {(None, None)}


@pytest.mark.parametrize("layout", [None, "groups_across"])
@pytest.mark.parametrize(
    "header", ["QTY_C,QTY_D,PROMO_C,PROMO_D", "Rye,Bun,Flugblatt Rye,Flugblatt Bun", "Rye,Bun,is_holiday,Rye price"]
)
def test_flags_and_prices_are_no_groups(saved, header, layout):
    sales = read_sales(saved(f"Date,{header}\n{D},3,14,0,1\n{N},20,9,1,1\n"), layout=layout).sales
    assert (sum(sales.values()), {group for *_, group in sales}) == (46, set(header.split(",")[:2]))


def test_flags_under_any_name_are_told_from_slow_sellers(saved):
    rows = "".join(f"2025-03-{day:02},{day},{day % 2},{day // 2 % 2},{int(day == 9)}\n" for day in range(1, 29))
    path = saved(f"Date,Rye,F1,F2,Caviar\n{rows}")
    assert {group for *_, group in read_sales(path).sales} == {"Rye", "Caviar"}
    assert sum(read_sales(path, ignore=["F1"]).sales.values()) == 406 + 14 + 1


def test_a_store_under_an_unknown_header_is_reported_among_receipts(saved):
    text = "date,Bolt,item,qty\n" + "".join(f"{D} 09:0{n},{'AB'[n % 2]},Rye,1\n" for n in range(6))
    assert "'Bolt' is not read. If that is the store" in read_sales(saved(text)).notes


def test_a_slow_seller_is_no_flag(saved):
    assert sum(read_sales(saved(f"Date,White bread,Rye bread\n{D},3,0\n{N},20,1\n")).sales.values()) == 24


SHOPIFY = f"""Name,Financial Status,Paid at,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price,\
Lineitem sku,Cancelled at,Refunded Amount,Vendor,Location,Receipt Number,Id
#1,paid,{N} 08:00:00 +0100,8.5,{D} 09:00:10 +0100,2,Rye,2.35,007,,0.00,V,Quay,,51
#1,,,,{D} 09:00:10 +0100,1,Tart,3.8,008,,,V,,,
#2,refunded,{D} 10:00:00 +0100,9.9,{D} 10:00:10 +0100,10,Rye,2.35,007,,9.9,V,Quay,,52
#2,,,,{D} 10:00:10 +0100,20,Tart,3.8,008,,,V,,,
#3,paid,,9.9,{N} 10:00:10 +0100,30,Rye,2.35,007,{N} 12:00:00 +0100,0.00,V,Hill,,53
#3,,,,{N} 10:00:10 +0100,40,Tart,3.8,008,,,V,,,
#4,pending,,9.9,{N} 11:00:10 +0100,3,Tart,3.8,008,,0.00,V,Hill,,54
#4,,,,{N} 11:00:10 +0100,4,Rye,2.35,007,,,V,,,
"""
KEPT = {(D, "Quay", "Rye"): 2, (D, "Quay", "Tart"): 1, (N, "Hill", "Tart"): 3, (N, "Hill", "Rye"): 4}


@pytest.mark.parametrize("order", [list, lambda rows: sorted(rows, key=lambda row: row.split(",")[6])])
def test_shopify_lines_share_their_orders_store_and_fate(saved, order):
    header, *rows = SHOPIFY.splitlines()
    read = read_sales(saved("\n".join([header, *order(rows)])))
    assert (read.sales, read.notes) == (KEPT, "")
    assert "Left out, cancelled or refunded: 4 rows" in read.lines


def test_voids_can_be_counted_and_a_filter_sees_the_orders_status(saved):
    assert sum(read_sales(saved(SHOPIFY), voids="count").sales.values()) == 110
    table, _ = daily(saved(SHOPIFY), filters=[{"column": "Financial Status", "keep": ["paid"]}])
    assert table == {key: units for key, units in KEPT.items() if key[0] == D}


def test_with_names_asked_for_the_code_is_the_article(saved):
    roles = [Role("date", "date"), Role("article", "text"), Role("article_name", "text", required=False)]
    frame = read_as(saved(SHOPIFY), [*roles, Role("quantity", "number")]).frame
    assert set(zip(frame["article"], frame["article_name"], strict=True)) == {("007", "Rye"), ("008", "Tart")}


def test_odoo_has_even_the_reference_and_the_date_on_the_first_line_only(saved):
    text = f"""Order Date,Order Reference,Point of Sale,Status,Order Lines/Product,Order Lines/Quantity
{D} 09:00:00,S1,Quay,Sales Order,Rye,2\n,,,,Tart,1\n{D} 10:00:00,S2,Quay,Cancelled,Rye,10\n,,,,Tart,20
{N} 09:00:00,S3,Hill,Sales Order,Tart,3\n,,,,Rye,4\n,,,,Total,40\n"""
    assert read_sales(saved(text)).sales == KEPT


def test_an_order_number_under_an_unknown_header(saved):
    text = f"Bizonylat,Date,Store,Item,Qty\nA1,{D},Quay,Rye,2\nA1,,,Tart,1\nA2,{N},Hill,Tart,3\nA3,{N},Hill,Rye,4\n"
    assert read_sales(saved(text)).sales == KEPT


def test_lightspeed_counts_only_the_lines(saved):
    rows = [
        f"{D},1,Sale,3,2 X Rye + 1 X Tart",
        f"{D},1,Sale Line,2,Rye",
        f"{D},1,Sale Line,1,Tart",
        f"{D},1,Payment,,Cash",
    ]
    text = "\n".join(["Date,Receipt Number,Line Type,Quantity,Details", *rows])
    assert read_sales(saved(text)).sales == {(D, None, "Rye"): 2, (D, None, "Tart"): 1}


def test_woocommerce_lists_of_articles_are_no_groups(saved):
    rows = [
        f'{D},11,completed,"2× Rye, 1× Tart",3,8.5',
        f"{D},12,failed,9× Rye,9,21.15",
        f"{N},13,processing,1× Rye,1,2.35",
    ]
    text = "\n".join(["Date,Order #,Status,Product(s),Items sold,Net Sales", *rows])
    assert read_sales(saved(text)).sales == {(D, None, None): 3, (N, None, None): 1}


@pytest.mark.parametrize(
    ("rows", "left"),
    [
        (["1,refunded,5", "1,completed,-5", "2,completed,3"], 3),
        (["1,refunded,5", "9,completed,-5", "2,completed,3"], 3),
        (["1,completed,5", "9,cancelled,-5", "2,completed,3"], 3),
        (["1,cancelled,5", "9,cancelled,-5", "2,completed,3"], 3),
        (["1,cancelled,5", "9,completed,-1", "2,completed,3"], 2),
    ],
)
def test_a_sale_that_a_minus_has_undone_is_not_taken_off_twice(saved, rows, left):
    text = "\n".join(["Date,Item,Order,Status,Qty", *(f"{D},Rye,{row}" for row in rows)])
    assert read_sales(saved(text)).sales == {(D, None, "Rye"): left}


def test_a_voided_line_does_not_void_its_receipt(saved):
    text = f"Receipt,Date,Item,Qty,Void\n1,{D},Rye,9,x\n1,{D},Rye,2,\n2,{D},Rye,1,\n"
    assert read_sales(saved(text)).sales == {(D, None, "Rye"): 3}


MONTHLY = {("2025-02-01", "A", "Rye"): 1, ("2025-03-01", "A", "Rye"): 3}
FEB, MAR = "Февраль 2025 г.", "Март 2025 г."


@pytest.mark.parametrize(
    "rows",
    [
        [
            [None, None, FEB, None, MAR],
            ["Товар", "Магазин", *["Количество", "Выручка"] * 2],
            ["Rye", "A", 1, 2.5, 3, 7.5],
        ],
        [
            ["Номенклатура", "Склад", date(2025, 2, 1), None, date(2025, 3, 1), None, "Итого"],
            [None, None, *["Сумма", "Кол-во"] * 3],
            ["Rye", "A", 2.5, 1, 7.5, 3, 10, 4],
        ],
        [[None, None, "Revenue", None, "Units"], ["Item", "Store", FEB, MAR, FEB, MAR], ["Rye", "A", 2.5, 7.5, 1, 3]],
        [["Item", "Store", "01/02/2025 - 28/02/2025", "01/03/2025 - 31/03/2025"], ["Rye", "A", 1, 3]],
        [["Item", "Store", "Feb 1, 2025–Feb 28, 2025", "Mar 1, 2025–Mar 31, 2025"], ["Rye", "A", 1, 3]],
    ],
)
def test_months_over_measures_and_as_ranges(tmp_path, rows):
    path = write_workbook(tmp_path / "sales.xlsx", {"Report": [["Sales report"], [], *rows]})
    read = read_sales(path)
    assert (read.sales, read.notes) == (MONTHLY, "")
    assert read_sales(path, read.findings.columns, **read.findings.format.model_dump()).sales == MONTHLY


def test_a_part_of_a_month_is_left_out_and_reported(saved):
    ranges = "01/20/2025-01/31/2025,02/01/2025-02/28/2025,03/01/2025-03/31/2025,04/01/2025-04/09/2025"
    read = read_sales(saved(f"Store,Category,{ranges}\nA,Rye,9,1,3,9\n"))
    assert read.sales == MONTHLY
    assert "'01/20/2025-01/31/2025', '04/01/2025-04/09/2025'" in read.notes


def test_a_few_errors_of_a_spreadsheet_are_empty_and_reported(saved):
    read = read_sales(saved(lines("date,item,qty", "{d},{item},{q}") + f"{D},Rye,n/a\n{D},Rye,#DIV/0!\n"))
    assert read.sales == SOLD
    assert "'n/a' (sales.csv, row 26" in read.notes and "(27)" in read.notes


def test_a_code_keeps_the_zeros_that_the_workbook_shows(tmp_path):
    rows = [[], [None, "date", "store", "item", "qty"], [None, date(2025, 3, 13), 7, 123, 5]]
    book = openpyxl.load_workbook(path := write_workbook(tmp_path / "sales.xlsx", {"About": [["x"]], "Data": rows}))
    for cell, form in (("C3", "000"), ("D3", "00000"), ("E3", "00")):
        book["Data"][cell].number_format = form
    book.save(path)
    assert read_sales(path).sales == {(D, "007", "00123"): 5}

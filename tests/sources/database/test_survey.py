"""`init` among the tables of a till."""

import tomllib
from datetime import timedelta

import pytest

from tests.support.commands import shelfcast
from tests.support.following import followed, totals
from tests.support.sources import DAY, PLAIN

pytestmark = pytest.mark.slow

NEXT = DAY + timedelta(1)
D, N = str(DAY), str(NEXT)
PRODUCTS = [("007", "Rye", 1), ("008", "Bun", 1), ("4006381333931", "Tea", 2)]
LINES = [(1, "007", 2, 2.5), (1, "4006381333931", 1, 4), (2, "007", 50, 2.5), (3, "008", 4, 0.5), (4, "007", 1, 2.5)]
SOLD = {(D, "A", "Bread"): 2, (D, "A", "Drinks"): 1, (N, "B", "Bread"): 4, (N, "A", "Bread"): 1}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SALES_PASSWORD", "s3cret-Pa55")


def till(database, mark="voided BOOLEAN", marks=(False, True), receipts="receipts", key="receipt_id", declared=False):
    """The second receipt is marked."""
    rows = [(1, f"{D} 09:00", "A"), (2, f"{D} 10:00", "A"), (3, f"{N} 09:00", "B"), (4, f"{N} 11:00", "A")]
    columns = f"id INT PRIMARY KEY, sold_at TIMESTAMP, store VARCHAR(9), total DECIMAL(8, 2), {mark}"
    database.table(receipts, columns, [(*row, 9.5, marks[row[0] == 2]) for row in rows])
    foreign = f", FOREIGN KEY ({key}) REFERENCES {receipts} (id)" * declared
    database.table("line_items", f"{key} INT, sku VARCHAR(13), qty INT, price DECIMAL(8, 2){foreign}", LINES)
    database.table("categories", "id INT, name VARCHAR(9)", [(1, "Bread"), (2, "Drinks")])
    database.table("products", "sku VARCHAR(13), name VARCHAR(9), category_id INT", PRODUCTS)


def init(database, *flags):
    done = shelfcast("init", database.url, *flags)
    assert done.returncode == 0, done.stderr
    with open("shelfcast.toml", "rb") as file:  # noqa: PTH123
        return done.stdout, tomllib.load(file)


def configured():
    return totals(shelfcast("check", "--csv", "--config", "shelfcast.toml"))


def test_a_foreign_key_is_followed_whatever_its_name(database):
    till(database, key="parent", declared=True)
    said, _ = init(database)
    assert configured() == SOLD
    assert "articles, in 'sku', their names in 'article_name', their prices in 'price'" in said


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("mark", "marks", "more"),
    [
        ("is_void INT", (0, 1), {}),
        ("status TEXT", ("paid", "Cancelled"), {}),
        ("voided_at TEXT", (None, f"{D} 10:05:00"), {}),
        ("kind TEXT", ("sale", "return"), {(D, "A", "Bread"): -48}),
    ],
)
def test_the_names_lead_to_the_receipts_and_their_marks_count(database, mark, marks, more):
    till(database, mark, marks, receipts="sales", key="sale_id")
    init(database)
    assert configured() == SOLD | more


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_the_first_void_after_init_is_left_out(database):
    till(database, marks=(False, False))
    init(database)
    database.execute("UPDATE receipts SET voided = 1 WHERE id = 2")
    assert configured() == SOLD


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_receipt_numbers_that_each_store_has_do_not_double_the_lines(database):
    database.table("receipts", "store TEXT, receipt_no INT, date DATE", [("A", 1, DAY), ("B", 1, NEXT)])
    database.table("lines", "store TEXT, receipt_no INT, item TEXT, qty INT", [("A", 1, "Rye", 2), ("B", 1, "Rye", 3)])
    init(database)
    assert configured() == {(D, "A", "Rye"): 2, (N, "B", "Rye"): 3}


def test_the_tables_of_supply_are_found_and_read(database):
    till(database)
    database.table("inventory", "store VARCHAR(9), sku VARCHAR(13), qty INT, created_at DATE", [("A", "007", 5, DAY)])
    database.table("stock_movements", "store VARCHAR(9), sku VARCHAR(13), qty INT, date DATE", [("A", "007", 5, DAY)])
    database.table("open_orders", "store VARCHAR(9), sku VARCHAR(13), qty INT, eta DATE", [("A", "007", 6, NEXT)])
    database.table("supply", "sku VARCHAR(13), lead_time INT, case_size INT", [("007", 2, 6)])
    database.table("shelfcast_history", PLAIN, [(DAY, "A", "Bread", 1)])
    said, config = init(database, "--articles")
    found = {name: config[name]["table"] for name in ("stock", "deliveries", "terms")}
    assert found == {"stock": "inventory", "deliveries": "open_orders", "terms": "supply"}
    assert config["stock"]["columns"] == {"store": "store", "article": "sku", "on_hand": "qty", "date": ""}
    assert "3 articles: 007, 008, 4006381333931" in said
    checked = shelfcast("check", "--config", "shelfcast.toml").stdout
    assert all(f"\n{name}" in checked for name in ("Prices", "Stock", "Deliveries", "Terms")), checked


@pytest.mark.parametrize(("returned", "left"), [(1, 3), (0, 7)])
def test_what_is_offered_for_voids_gives_the_right_totals(database, returned, left):
    rows = [(DAY, "A", "g", 5, "paid", 0), (DAY, "A", "g", 9, "void", 0), (DAY, "A", "g", 2, "paid", returned)]
    database.table("sales", f"{PLAIN}, status VARCHAR(9), is_return INT", rows)
    assert followed("check", database.url) == {(D, "A", "g"): left}


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_one_shop_keeps_its_stock_in_the_list_of_articles(database):
    database.table("orders", "id INT, created_at DATE", [(1, DAY), (2, NEXT)])
    rows = [(1, 1, 7, "Rye, old name", 2), (2, 2, 7, "Rye", 3), (3, 2, 8, "Tea", 1)]
    database.table("order_items", "id INT, order_id INT, product_id INT, product_name TEXT, quantity INT", rows)
    rows = [(7, "Rye", "Bread", 4, DAY), (8, "Tea", "Drinks", 0, DAY)]
    database.table("products", "id INT, name TEXT, category TEXT, stock INT, created_at DATE", rows)
    said, config = init(database)
    assert configured() == {(D, "all", "Bread"): 2, (N, "all", "Bread"): 3, (N, "all", "Drinks"): 1}
    assert config["stock"]["columns"] == {"product_group": "", "article": "id", "on_hand": "stock", "date": ""}
    assert "articles" not in config and "set articles = true" in said


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@pytest.mark.parametrize("store", ["store", "bolt"])
def test_the_command_that_is_offered_gives_the_right_totals(database, store):
    rows = [(DAY, "A", "g", 2.5, 2), (DAY, "B", "g", 2.5, 3)]
    database.table("sales", f"date DATE, {store} TEXT, category TEXT, ar REAL, darab INT", rows)
    assert followed("check", database.url) == {(D, "A", "g"): 2, (D, "B", "g"): 3}


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_one_shop_with_units_beside_money(database):
    rows = [(DAY, "Bread", 2, 4.7, "cash"), (DAY, "Bread", 3, 7.05, "card")]
    database.table("sales", "date DATE, category TEXT, qty_ordered INT, sales REAL, paid_with TEXT", rows)
    assert totals(shelfcast("check", "--csv", database.url)) == {(D, "all", "Bread"): 5}

"""Articles, and the tables that go with them, come out alike from every kind of source."""

from contextlib import contextmanager
from datetime import timedelta

import pandas as pd
import pytest

from forecasting.errors import InputError
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from forecasting.sources.opening import open_chain
from tests.support.sources import DAY, by_kind, opened, write_csv

BEFORE, LATER = DAY - timedelta(1), DAY + timedelta(3)
RYE, MILK = "00123", "4006381333931"
KEYS = "store TEXT, article TEXT"
TABLES = {
    "sales": (
        f"date DATE, {KEYS}, product_group TEXT, quantity DOUBLE PRECISION, in_stock BOOLEAN, "
        "article_name TEXT, unit TEXT",
        [
            (BEFORE, "007", RYE, "bread", 0.1, True, "Rye loaf", "kg"),
            (BEFORE, "007", RYE, "bread", 0.2, True, "Rye loaf", "kg"),
            (DAY, "007", RYE, "bread", None, False, "Rye loaf", "kg"),
            (DAY, "007", MILK, "dairy", 5, None, None, None),
            (DAY, "B", MILK, "dairy", 7, True, None, None),
        ],
    ),
    "drivers": (f"date DATE, {KEYS}, promo INT", [(DAY, None, RYE, 1), (DAY, "007", None, 2), (DAY, "B", RYE, 3)]),
    "events": ("name TEXT, start DATE", [("fair", DAY)]),
    "prices": (f"date DATE, {KEYS}, price DECIMAL(6, 2)", [(DAY, None, RYE, 2.5), (LATER, "007", RYE, 1.99)]),
    "stock": (f"{KEYS}, on_hand INT, date DATE", [("007", RYE, -2, DAY), ("B", "unsold", 4, None)]),
    "deliveries": (f"{KEYS}, date DATE, quantity INT", [("007", MILK, LATER, 12), ("007", MILK, LATER, 6)]),
    "terms": (
        "article TEXT, lead_days INT, order_weekdays TEXT, service_level TEXT",
        [(None, 2, "mon, thu", "95%"), (RYE, 1, None, "0.9")],
    ),
}
SETTINGS = {"articles": True, "terms": {"pack": 6}}


def header(columns):
    return ",".join(column.split()[0] for column in columns.replace(", 2)", ")").split(", "))


def config(url, place):
    sides = {name: place(name) for name in ("prices", "stock", "deliveries")}
    events = {f"events_{'file' if key == 'url' else key}": value for key, value in place("events").items()}
    others = {"drivers": [place("drivers")], "terms": SETTINGS["terms"] | place("terms"), "calendar": events}
    return settings_from(SETTINGS | sides | others | {"source": {"url": url, "unit": "pieces"}})


def cells(frame, *columns):
    frame = frame[list(columns or frame)].astype(object)
    rows = frame.where(frame.notna(), None).map(lambda cell: cell.date() if isinstance(cell, pd.Timestamp) else cell)
    return sorted((tuple(None if pd.isna(cell) else cell for cell in row) for row in rows.to_numpy()), key=str)


def assert_as_given(chain):
    tables, store = chain.tables, ["007"]
    assert cells(tables.article_sales(store, DAY), "date", "product_group", "article", "quantity", "in_stock") == [
        (BEFORE, "bread", RYE, 0.3, 1),
        (DAY, "bread", RYE, 0, 0),
        (DAY, "dairy", MILK, 5, None),
    ]
    assert cells(tables.sales(store, DAY)) == [(BEFORE, "007", "bread", 0.3), (DAY, "007", "dairy", 5)]
    assert cells(tables.articles(DAY), "store", "article", "days_sold") == [
        ("007", RYE, 1),
        ("007", MILK, 1),
        ("B", MILK, 1),
    ]
    assert cells(tables.article_details()) == [(RYE, "Rye loaf", "kg"), (MILK, None, "pieces")]
    assert [cells(rows) for rows in tables.drivers(store)] == [[(DAY, "007", None, 2)]]
    assert [cells(rows) for rows in tables.article_drivers(store)] == [[(DAY, None, None, RYE, 1)]]
    assert cells(tables.prices(store)) == [(DAY, None, RYE, 2.5), (LATER, "007", RYE, 1.99)]
    assert cells(tables.stock(store)) == [("007", None, RYE, -2, DAY)]
    assert cells(tables.deliveries(store), "article", "date", "quantity") == [(MILK, LATER, 12), (MILK, LATER, 6)]
    assert cells(tables.terms(), "article", "lead_days", "order_weekdays", "service_level", "pack") == [
        (RYE, 1, None, 0.9, None),
        (None, 2, "mon, thu", 0.95, None),
        (None, None, None, None, 6),
    ]
    assert [(event.name, event.start) for event in chain.events] == [("fair", DAY)]
    assert "an article that the sales do not have: 'unsold'" in by_kind(chain.notes)["unknown_name"]


def test_from_frames():
    frames = {name: pd.DataFrame(rows, columns=header(columns).split(",")) for name, (columns, rows) in TABLES.items()}
    settings = settings_from(SETTINGS | {"source": {"unit": "pieces"}})
    assert_as_given(chain_from_frames(frames.pop("sales"), frames.pop("drivers"), settings, **frames))


def test_from_files(tmp_path):
    files = {
        name: write_csv(tmp_path / f"{name}.csv", rows, header(columns)) for name, (columns, rows) in TABLES.items()
    }
    with open_chain(config(files["sales"], lambda name: {"url": files[name]}), DAY) as chain:
        assert_as_given(chain)


@pytest.mark.slow
def test_from_a_database(database):
    for name, (columns, rows) in TABLES.items():
        database.table(name, columns, rows)
    with open_chain(config(database.url, lambda name: {"table": name}), DAY) as chain:
        assert_as_given(chain)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["BIGINT", "DOUBLE PRECISION"])
def test_codes_stored_as_numbers_name_the_same_article_everywhere(database, kind):
    database.table("sales", f"date DATE, store INT, sku {kind}, quantity INT", [(DAY, 7, int(MILK), 1)])
    database.table("goods", "sku DECIMAL(15, 2), name TEXT, unit TEXT", [(int(MILK), "Milk", "l")])
    database.table("stock", "store TEXT, sku TEXT, quantity INT", [("7", MILK, 3)])
    settings = {"articles": True, "stock": {"table": "stock"}}
    with opened(database.url, DAY, settings, articles={"table": "goods"}) as chain:
        assert cells(chain.tables.articles(DAY), "store", "product_group", "article") == [("7", "all", MILK)]
        assert cells(chain.tables.article_details()) == [(MILK, "Milk", "l")]
        assert cells(chain.tables.stock(["7"]), "article", "on_hand") == [(MILK, 3)]
        assert not chain.notes


@pytest.mark.slow
@pytest.mark.parametrize("listed", ["table", "file"])
def test_the_list_of_articles_gives_groups_and_names_and_the_sales_their_prices(database, tmp_path, listed):
    rows = [(DAY, "A", RYE, 1, 2.0), (DAY, "A", RYE, 2, 3.0), (DAY, "A", MILK, 4, 1.0)]
    goods = [(RYE, "Rye loaf", "food"), (MILK, "Milk", "food")]
    database.table("sales", f"date DATE, {KEYS}, quantity INT, price DOUBLE PRECISION", rows)
    database.table("goods", "sku TEXT, name TEXT, category TEXT", goods)
    articles = {listed: "goods" if listed == "table" else write_csv(tmp_path / "goods.csv", goods, "sku,name,category")}
    with opened(database.url, DAY, {"articles": True, "prices": {"table": "sales"}}, articles=articles) as chain:
        assert cells(chain.tables.sales(["A"], DAY)) == [(DAY, "A", "food", 7)]
        assert cells(chain.tables.article_sales(["A"], DAY), "article", "quantity") == [(RYE, 3), (MILK, 4)]
        assert cells(chain.tables.article_details(), "name") == [("Milk",), ("Rye loaf",)]
        assert cells(chain.tables.prices(["A"]), "article", "price") == [(RYE, 2.5), (MILK, 1)]


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_an_open_order_needs_a_date(database):
    database.table("sales", *TABLES["sales"])
    database.table("due", TABLES["deliveries"][0], [("B", MILK, None, 6)])
    with opened(database.url, DAY, {"articles": True, "deliveries": {"table": "due"}}) as chain:
        assert "no date in 1 row" in by_kind(chain.notes)["no_orders"]


@contextmanager
def shop_with(tmp_path, articles, **files):
    sales = write_csv(tmp_path / "sales.csv", [(DAY, "A", "bread", RYE, 1)], "date,store,group,article,quantity")
    for name, text in files.items():
        if text is not None:
            (tmp_path / f"{name}.csv").write_text(text)
    with opened(
        sales, DAY, {"articles": articles} | {name: {"url": tmp_path / f"{name}.csv"} for name in files}
    ) as chain:
        yield chain


STOCK, TERMS = f"article,on_hand\n{RYE},3\n", "lead_days\n2\n"


@pytest.mark.parametrize(
    ("articles", "files", "words"),
    [
        (True, {"stock": None}, "stock.csv"),
        (True, {"stock": f"article,on_hand\n{RYE},3\n{MILK},4\n1,plenty\n"}, "plenty"),
        (True, {"deliveries": f"article,quantity\n{RYE},3\n"}, "deliveries.columns.date"),
        (True, {"terms": "service_level\nhigh\n"}, "'high'"),
        (True, {"terms": "article,colour\n1,red\n"}, "no column of a term"),
        (True, {"stock": "product_group,on_hand\nbread,3\n"}, "no article column"),
        (False, {}, "--articles"),
    ],
)
def test_a_fault_in_the_supply_costs_the_orders_and_no_forecast(tmp_path, articles, files, words):
    with shop_with(tmp_path, articles, **{"stock": STOCK, "terms": TERMS} | files) as chain:
        assert words in by_kind(chain.notes)["no_orders"]
        assert (chain.tables.stock(["A"]), chain.tables.terms()) == (None, None)
        assert len(chain.tables.sales(["A"], DAY)) == 1


@pytest.mark.parametrize("deliveries", ["store,article,date,quantity\n", ""])
def test_no_open_orders_are_no_fault(tmp_path, deliveries):
    with shop_with(tmp_path, True, stock=STOCK, terms=TERMS, deliveries=deliveries) as chain:
        assert (len(chain.tables.stock(["A"])), len(chain.tables.deliveries(["A"])), chain.notes) == (1, 0, ())


def test_without_articles_a_groups_stock_and_terms_are_read(tmp_path):
    files = {"stock": "group,on_hand\nbread,3\n", "terms": f"group,article,pack\nbread,,2\nbread,{RYE},9\n"}
    with shop_with(tmp_path, False, prices="never read", **files) as chain:
        assert cells(chain.tables.stock(["A"])) == [(None, "bread", None, 3, None)]
        assert cells(chain.tables.terms(), "product_group", "article", "pack") == [("bread", None, 2)]
        assert list(by_kind(chain.notes)) == ["unused_prices"]


def test_a_groups_stock_is_the_newest_count_of_each_of_its_articles(tmp_path):
    counts = [("a", 50, BEFORE), ("a", 1, DAY), ("b", 2, BEFORE), ("c", -9, DAY)]
    stock = "group,article,on_hand,date\n" + "".join(f"bread,{code},{n},{day}\n" for code, n, day in counts)
    with shop_with(tmp_path, False, stock=stock) as chain:
        assert cells(chain.tables.stock(["A"])) == [(None, "bread", None, 3, BEFORE)]


def test_shares_are_read_as_people_write_them(tmp_path):
    with shop_with(tmp_path, True, terms="pack;service_level\n1;0,9\n2;97,5 %\n3;n/a\n") as chain:
        assert cells(chain.tables.terms(), "pack", "service_level") == [(1, 0.9), (2, 0.975), (3, None)]


def test_a_mistyped_term_is_reported(tmp_path):
    with shop_with(tmp_path, True, terms="id,lead_days,pakc\n1,2,6\n") as chain:
        assert "not used: pakc." in by_kind(chain.notes)["unused_column"]


def test_unreadable_prices_stop_the_run(tmp_path):
    with (
        pytest.raises(InputError, match=r"prices\.columns\.price"),
        shop_with(tmp_path, True, prices="date,article\n2025-03-03,a\n"),
    ):
        pass


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"stock": {}}, "give the table"), ({"stock": {"table": "t", "columns": {"qty": "n"}}}, "no column 'qty'")],
)
def test_a_wrong_section_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        settings_from(settings)

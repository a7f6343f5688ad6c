"""A chain's own schema."""

from datetime import timedelta

import pytest

from forecasting.errors import InputError
from forecasting.settings.source import SourceSettings
from forecasting.sources.opening import read_sales
from tests.support.commands import shelfcast
from tests.support.sources import DAY, PLAIN, by_kind, opened, steady_rows, write_csv

D = str(DAY)
SCHEMA = {"table": "receipts", "columns": {"date": "sold", "store": "branch", "article": "sku", "quantity": "n"}}
ARTICLES = {"table": "goods", "article": "code", "product_group": "shelf"}
GROUPS = [(1, "bread", "food"), (2, "bread", "food"), (2, "bread", "food"), (3, "bags", "other"), (4, None, None)]


@pytest.fixture
def till(database):
    rows = [
        (DAY, "A", 1, 2, 1.5, "sale", False),
        (DAY, "A", 2, 3, 2.25, None, None),
        (DAY, "A", 2, 10, 2.25, "void", True),
        (DAY, "A", 3, 1, 0.1, "sale", False),
        (DAY, "A", 4, 1, 4, "sale", False),
        (DAY, "A", 5, 3, 1, "sale", False),
    ]
    columns = "sold DATE, branch TEXT, sku INT, n INT, each_at DECIMAL(8, 2), state TEXT, staff BOOLEAN"
    database.table("receipts", columns, rows)
    database.table("goods", "code INT, shelf TEXT, aisle TEXT", GROUPS)
    return database


def by_group(table):
    return {group: quantity for (_, _, group), quantity in table.items()}


@pytest.mark.slow
def test_an_article_table_and_a_mapping_file_agree_and_keep_ungrouped_articles(till, tmp_path):
    file = write_csv(tmp_path / "groups.csv", [row[:2] for row in GROUPS], "article,group")
    table, notes = till.daily(**SCHEMA, articles=ARTICLES, ungrouped="other")
    assert by_group(table) == {"bread": 15, "bags": 1, "other": 4}
    assert "2 articles ('5', '4'), in 2 rows with 20.0% of the sales" in notes["ungrouped"]
    assert till.daily(**SCHEMA, articles={"file": file}, ungrouped="other") == (table, notes)


def test_only_the_sums_leave_the_database(till):
    with read_sales(SourceSettings(url=till.url, **SCHEMA, articles=ARTICLES)) as reading:
        fetched = reading.workspace.connection.sql("SELECT count(*) FROM fetched").fetchall()
    assert (reading.rows, fetched) == (6, [(4,)])  # two groups and two ungrouped articles


def test_odd_text_in_settings_stays_text(database):
    odd = "o'Neil \\ 50%s :x"
    rows = [(f"{D} 20:00:00", store, group, 1) for store in (odd, "B") for group in (odd, "g")]
    kind = "DATETIME" if database.kind == "mariadb" else "TIMESTAMP"
    database.table("sales", PLAIN.replace("DATE", kind), rows)
    zones = {"timezone": "UTC", "timestamps_in": "UTC", "store_timezones": {odd: "Asia/Tokyo"}}
    table, _ = database.daily(**zones, filters=[{"column": "product_group", "keep": [odd]}])
    assert table == {("2025-03-04", odd, odd): 1, (D, "B", odd): 1}


@pytest.mark.slow
def test_articles_join_across_types(till):
    till.table("coded", "sku VARCHAR(9), category TEXT", [("1", "bread"), ("02", "not the same code")])
    assert by_group(till.daily(**SCHEMA, articles={"table": "coded"})[0]) == {"bread": 2, "(no group)": 18}


def test_an_article_in_two_groups_is_refused(till):
    till.execute("INSERT INTO goods VALUES (1, 'cake', 'food')")
    with pytest.raises(InputError, match=r"more than one group.*'1'"):
        till.daily(**SCHEMA, articles=ARTICLES)


def test_a_mapping_that_matches_nothing_is_refused(till):
    with pytest.raises(InputError, match="No article of the sales has a group"):
        till.daily(**SCHEMA, articles=ARTICLES | {"article": "shelf"})


@pytest.mark.slow
def test_revenue_is_quantity_times_price(till):
    table, _ = till.daily(table="receipts", columns=SCHEMA["columns"] | {"price": "each_at"}, articles=ARTICLES)
    assert by_group(table) == {"bread": 32.25, "bags": 0.1, "(no group)": 7}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"column": "state", "drop": ["void"]}, {"bread": 5, "bags": 1, "(no group)": 4}),
        ({"column": "state", "keep": ["sale"]}, {"bread": 2, "bags": 1, "(no group)": 4}),
        ({"column": "staff", "drop": [True]}, {"bread": 5, "bags": 1, "(no group)": 4}),
        ({"column": "sku", "keep": [1, 3]}, {"bread": 2, "bags": 1}),
        ({"column": "aisle", "drop": ["other"]}, {"bread": 15, "(no group)": 4}),
    ],
)
def test_filters(till, rule, expected):
    table, notes = till.daily(**SCHEMA, articles=ARTICLES, filters=[rule])
    assert by_group(table) == expected
    assert "unmatched_filter" not in notes


@pytest.mark.slow
def test_a_filter_value_that_no_row_has_is_reported_and_stays_text(till):
    table, notes = till.daily(
        **SCHEMA, articles=ARTICLES, filters=[{"column": "state", "drop": ["Void", "x' OR '1'='1"]}]
    )
    assert by_group(table)["bread"] == 15
    assert "'Void'" in notes["unmatched_filter"]


def test_the_users_query(till):
    query = """
        SELECT sold AS date, branch AS store, 'at 10:30 :x' AS product_group, n * 2 AS quantity
        FROM receipts WHERE state LIKE 'sa%'; -- not the voids"""
    assert till.daily(query=query)[0] == {(D, "A", "at 10:30 :x"): 14}


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_postgres_joins_a_mapping_file_itself(till, tmp_path):
    file = write_csv(tmp_path / "groups.csv", [(article, "bread") for article in range(6)], "article,group")
    with read_sales(SourceSettings(url=till.url, **SCHEMA, articles={"file": file})) as reading:
        assert reading.workspace.connection.sql("SELECT count(*) FROM fetched").fetchall() == [(1,)]


def test_the_sales_never_become_their_own_driver(database):
    database.table("sales", PLAIN, steady_rows(DAY, days=3))
    settings = {"drivers": [{"table": "sales"}]}
    with pytest.raises(InputError, match=r"drivers\[1\].values"), opened(database.url, DAY, settings):
        pass


def test_columns_declared_absent(till):
    columns = {"date": "sold", "store": "", "product_group": "", "quantity": ""}
    assert till.daily(table="receipts", columns=columns)[0] == {(D, "all", "all"): 6}


@pytest.mark.slow
def test_drivers_and_events_from_tables(database):
    database.table("sales", PLAIN, steady_rows(DAY))
    later = DAY + timedelta(9)
    plans = [
        (1, later, "A", 2.5, True),
        (2, later, "A", 3.5, True),
        (3, later, None, 9, False),
        (4, later, "Z", 1, False),
    ]
    database.table("plans", "id INT, date DATE, store TEXT, price DECIMAL(5, 2), promo BOOLEAN", plans)
    events = [("fair", DAY, later, "A"), ("Closed", later, None, None)]
    database.table("events", "name TEXT, start_date DATE, end_date DATE, store TEXT", events)
    settings = {"drivers": [{"table": "plans"}], "calendar": {"events_table": "events"}}
    with opened(database.url, DAY, settings) as chain:
        (frame,) = chain.tables.drivers(["A"])
    assert list(frame.columns) == ["date", "store", "product_group", "price", "promo"]
    assert frame[["store", "price", "promo"]].fillna("all").to_numpy().tolist() == [["A", 3, 1], ["all", 9, 0]]
    assert [(e.name, e.start, e.end, e.stores) for e in chain.events] == [("fair", DAY, later, ("A",))]
    assert [(period.start, period.stores) for period in chain.closed] == [(later, ())]
    assert "'Z'" in by_kind(chain.notes)["unknown_name"]


@pytest.mark.slow
def test_init_finds_the_tables_and_keeps_the_password_out(database, tmp_path, monkeypatch):
    rows = [(day, store, len(group), quantity) for day, store, group, quantity in steady_rows(DAY, days=9)]
    database.table("till_lines", "sale_date DATE, shop TEXT, product_id INT, qty INT", rows)
    database.table("products", "id INT, category TEXT", [(5, "bread"), (4, "milk")])
    database.table("staff", "name TEXT, store TEXT", [])
    config = tmp_path / "chain.toml"
    done = shelfcast("init", database.url, "--config", config)
    assert done.returncode == 0, done.stderr
    assert "s3cret" not in config.read_text() + done.stdout
    monkeypatch.setenv("SALES_PASSWORD", "s3cret-Pa55")
    assert shelfcast("check", "--csv", "--config", config).stdout.endswith(f"{D},B,bread,100\n{D},B,milk,100\n")

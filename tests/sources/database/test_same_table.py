"""Every kind of database gives the same daily table from the same sales."""

import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from tests.support.sources import DAY, PLAIN

D = str(DAY)


@pytest.mark.slow
def test_random_sales_are_summed_exactly(database):
    rng = random.Random(1)
    names = ["007", "7", "Москва", "it's", 'a "b", c', "NA", "50% :off", "🍞", "back\\slash"]
    rows = [
        (DAY + timedelta(rng.randrange(9)), rng.choice(names), rng.choice(names[:3]), rng.randrange(-300, 9999) / 100)
        for _ in range(500)
    ]
    database.table("sales", PLAIN, rows)
    expected = Counter()
    for day, store, group, quantity in rows:
        expected[str(day), store, group] += Decimal(str(quantity))
    table, notes = database.daily()
    assert table == {key: float(total) for key, total in expected.items()}
    assert list(notes) == ["similar_names"]  # 007 and 7


def test_quoted_and_non_latin_names(database):
    columns = '"Дата продажи" DATE, "Shop %s :no" INTEGER, "group" VARCHAR(9), "Menge (Stk.)" DECIMAL(12, 3)'
    database.execute(f'CREATE TABLE "Продажи 2025" ({columns})'.replace(":", r"\:"))
    database.execute(f"""INSERT INTO "Продажи 2025" VALUES ('{D}', 7, 'Хлеб', 1.125), ('{D}', 7, 'Хлеб', 2.5)""")
    table, _ = database.daily(table="Продажи 2025", columns={"store": "Shop %s :no"})
    assert table == {(D, "7", "Хлеб"): 3.625}


@pytest.mark.parametrize("database", ["postgres", "mariadb", "duckdb"], indirect=True)
def test_a_table_in_another_schema(database):
    database.execute('CREATE SCHEMA "Till data"')
    database.table('"Till data".sales', PLAIN, [(DAY, "A", "g", 2)])
    try:
        assert database.daily(table="Till data.sales")[0] == {(D, "A", "g"): 2}
    finally:
        database.execute('DROP TABLE "Till data".sales', 'DROP SCHEMA "Till data"')


def test_names_that_a_collation_would_merge_stay_apart_and_are_reported(database):
    loose = {"sqlite": " COLLATE NOCASE", "duckdb": " COLLATE NOCASE"}.get(database.kind, "")
    rows = [(DAY, "A", name, 1 + at) for at, name in enumerate(["Café", "café", "Café ", "Cafe"])]
    database.table("sales", f"date DATE, store VARCHAR(9), product_group VARCHAR(9){loose}, quantity INT", rows)
    table, notes = database.daily()
    assert table == {(D, "A", name): quantity for _, _, name, quantity in rows}
    assert "'Café' and 'Café ' and 'café'" in notes["similar_names"]


def test_nulls_are_counted_and_nothing_else_is_lost(database):
    rows = [(DAY, "A", "g", 1), (DAY, "A", "g", None), (DAY, "A", "h", None), (None, "A", "g", 9)]
    database.table("sales", PLAIN, [*rows, (DAY, None, "g", 2), (DAY, "A", None, 3), (DAY, "A", " ", 4)])
    table, notes = database.daily()
    assert table == {(D, "A", "g"): 1, (D, "(no store)", "g"): 2, (D, "A", "(no group)"): 7}
    counts = {kind: message.rpartition(": ")[2].partition(".")[0] for kind, message in notes.items()}
    assert counts == {"empty_date": "1 row", "empty_quantity": "2 rows", "no_store": "1 row", "ungrouped": "2 rows"}
    assert "counts as one without sales" in notes["empty_quantity"]


@pytest.mark.parametrize("kind", ["DOUBLE PRECISION", "DECIMAL(8, 2)", "REAL"])
def test_a_store_number_kept_with_decimals_is_named_without_them(database, kind):
    database.table("sales", f"date DATE, store {kind}, product_group CHAR(5), quantity INT", [(DAY, 7, "g", 1)])
    assert database.daily()[0] == {(D, "7", "g"): 1}


def test_a_sale_and_its_returns_cancel(database):
    database.table("sales", PLAIN, [(DAY, "A", "g", quantity) for quantity in (0.1, 0.2, -0.3)])
    assert database.daily()[0] == {(D, "A", "g"): 0}


def test_single_precision_keeps_all_its_digits(database):
    columns = "date DATE, store INT, product_group INT, quantity FLOAT4"
    database.table("sales", columns, [(DAY, 1, 2, 1234567), (DAY, 1, 2, 0.5)])
    assert database.daily()[0] == {(D, "1", "2"): 1234567.5}


@pytest.mark.slow
@pytest.mark.parametrize(
    "days",
    [
        ("2025-03-03", "2025-03-13"),
        ("2025-03-03 23:59:59", "2025-03-13T00:00:00.123"),
        ("03.03.2025", "13.03.2025"),
        ("3/3/2025 14:05", "3/13/2025 9:00"),
        ("20250303", "20250313"),
    ],
)
def test_dates_and_quantities_stored_as_text(database, days):
    rows = [(days[0], "A", "g", "1,5"), (days[0], "A", "g", "1,5"), (days[1], "A", "g", " 2"), (days[1], "A", "g", "")]
    database.table("sales", "date TEXT, store TEXT, product_group TEXT, quantity TEXT", rows)
    table, notes = database.daily()
    assert table == {(D, "A", "g"): 3, ("2025-03-13", "A", "g"): 2}
    assert "1 row" in notes["empty_quantity"]


@pytest.mark.slow
def test_dates_stored_as_numbers(database):
    midnight = int(datetime(2025, 3, 3, 23, 30, tzinfo=UTC).timestamp())
    for name, value in (("keyed", 20250304), ("seconds", midnight), ("millis", midnight * 1000)):
        database.table(name, "date BIGINT, store TEXT, product_group TEXT, quantity INT", [(value, "A", "g", 1)])
        assert database.daily(table=name, timezone="Europe/Berlin")[0] == {("2025-03-04", "A", "g"): 1}


ZONES = {"Berlin": "Europe/Berlin", "Kathmandu": "Asia/Kathmandu", "Boston": "America/New_York"}
# Across the nights on which America and Europe move their clocks.
MOMENTS = [datetime(2025, 3, day, tzinfo=UTC) + timedelta(minutes=47 * n) for day in (8, 29) for n in range(90)]


@pytest.mark.slow
@pytest.mark.parametrize("stored", ["with zone", "in UTC", "as text"])
def test_timestamps_become_each_stores_own_day(database, stored):
    zoned = {"postgres": "TIMESTAMPTZ", "duckdb": "TIMESTAMPTZ", "mariadb": "TIMESTAMP", "sqlite": "TEXT"}
    naive = "DATETIME" if database.kind == "mariadb" else "TIMESTAMP"
    kind = {"with zone": zoned[database.kind], "in UTC": naive, "as text": "TEXT"}[stored]

    def written(moment):
        if kind in ("TIMESTAMPTZ", "TEXT"):
            return moment.astimezone(ZoneInfo("America/St_Johns")).isoformat()
        if stored == "with zone":
            moment = moment.astimezone(ZoneInfo("Asia/Tokyo"))  # as MariaDB takes it
        return moment.replace(tzinfo=None).isoformat(" ")

    rows = [(written(moment), store, "g", 1) for moment in MOMENTS for store in ZONES]
    database.table("sales", f"date {kind}, store TEXT, product_group TEXT, quantity INT", rows)
    zones = {"timezone": "Europe/Berlin", "store_timezones": {store: ZONES[store] for store in ("Kathmandu", "Boston")}}
    table, notes = database.daily(**zones, timestamps_in="UTC" if stored == "in UTC" else None)
    days = ((str(m.astimezone(ZoneInfo(zone)).date()), store, "g") for m in MOMENTS for store, zone in ZONES.items())
    assert (table, notes) == (Counter(days), {})


@pytest.mark.slow
def test_timestamps_without_a_zone_are_the_stores_own(database):
    kind = "DATETIME" if database.kind == "mariadb" else "TIMESTAMP"
    rows = [(f"{D} 00:00:01", "A", "g", 1), (f"{D} 23:59:59", "A", "g", 2)]
    database.table("sales", f"date {kind}, store TEXT, product_group TEXT, quantity INT", rows)
    assert database.daily() == database.daily(timezone="Asia/Tokyo") == ({(D, "A", "g"): 3}, {})


def test_zoned_timestamps_ask_for_the_stores_zone(database):
    kind = {"mariadb": "TIMESTAMP", "sqlite": "TEXT"}.get(database.kind, "TIMESTAMPTZ")
    noon = f"{D} 12:00:00{'' if database.kind == 'mariadb' else 'Z'}"
    database.table("sales", f"date {kind}, store TEXT, product_group TEXT, quantity INT", [(noon, "A", "g", 1)])
    assert "source.timezone" in database.daily()[1]["time_zone"]

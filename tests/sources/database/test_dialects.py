"""What differs from one database to the next. SQL Server and Oracle are tested as compiled, on no live server."""

import re
import zoneinfo
from datetime import UTC, datetime
from decimal import Decimal
from types import SimpleNamespace

import pytest
import sqlalchemy as sa
from sqlalchemy.dialects import mssql, oracle

from forecasting.settings.source import SourceSettings
from forecasting.sources.database.article_table import ArticleTable
from forecasting.sources.database.expressions import name, number_text, zone_of
from forecasting.sources.database.filters import among, from_day, in_stores
from forecasting.sources.database.relations import Relation
from forecasting.sources.database.summing import summed
from forecasting.sources.workspace.staging import Wanted
from tests.support.sources import DAY, PLAIN

SAMPLE = {"at": datetime(2025, 3, 3, 9), "day": "2025-03-03", "shop": Decimal(7), "sku": "a", "qty": 1.5, "kind": "x"}
FUNCTIONS = {
    "mssql": {"abs", "count", "ltrim", "round", "substring", "sum"},
    "oracle": {"abs", "count", "ltrim", "round", "substr", "sum", "trunc"},
}


def relation(dialect):
    database = SimpleNamespace(engine=SimpleNamespace(dialect={"mssql": mssql, "oracle": oracle}[dialect].dialect()))
    rows = sa.table("t", *map(sa.column, SAMPLE)).alias()
    return Relation(database, "t", rows, {header: [value] for header, value in SAMPLE.items()}, frozenset())


def compiled(expression, table):
    return str(expression.compile(dialect=table.database.engine.dialect, compile_kwargs={"render_postcompile": True}))


def sales_query(dialect, dated, **source):
    sales, goods = relation(dialect), relation(dialect)
    fields = {
        role: sales.field(h)
        for role, h in {"date": dated, "store": "shop", "article": "sku", "quantity": "qty"}.items()
    }
    articles = ArticleTable(goods, "sku", "kind", name(goods.field("sku")), name(fields["article"]))
    conditions = [in_stores(fields["store"], ["7"]), *from_day(sales, dated, DAY)]
    return compiled(summed(sales, fields, articles, None, conditions, SourceSettings(**source), Wanted()), sales)


@pytest.mark.parametrize("dated", ["at", "day"])
@pytest.mark.parametrize("dialect", FUNCTIONS)
def test_only_the_dialects_own_functions_are_called(dialect, dated):
    called = set(re.findall(r"\b([a-z_]+)\(", sales_query(dialect, dated)))
    assert {"ltrim", "round", "sum"} <= called <= FUNCTIONS[dialect]


def test_oracle_tests_for_blanks_with_null_and_cuts_the_time_off():
    query = sales_query("oracle", "at")
    assert "''" not in query
    assert re.search(r"ltrim\(CAST\(t_\d.kind AS VARCHAR2\(400 CHAR\)\)\) IS NOT NULL", query)
    assert re.search(r"trunc\(CAST\(t_\d.at AS DATE\)\)", query)


def test_sql_server_rounds_to_a_length_and_writes_whole_values():
    query = sales_query("mssql", "at", timezone="Europe/Berlin", timestamps_in="UTC")
    assert re.findall(r"round\(t_\d.shop(.*?)\)", query) == [", 0"]
    assert re.search(r"CAST\(CAST\(t_\d.at AS DATETIME2\) AS NVARCHAR", query)
    assert "COLLATE Latin1_General_BIN2" in query
    table = relation("mssql")
    assert "NUMERIC(38, 10)" in compiled(number_text(table.field("qty")), table)


@pytest.mark.parametrize(("dialect", "lengths"), [("mssql", [2500]), ("oracle", [1000, 1000, 500])])
def test_a_long_list_keeps_within_the_limits_of_lists_and_parameters(dialect, lengths):
    table = relation(dialect)
    text = compiled(among(table.field("sku").column, [f"o'{n}" for n in range(2500)], dialect), table)
    assert [part.count("'o''") for part in text.split(" OR ")] == lengths


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["VARCHAR(20)", "BIGINT"])
def test_a_filter_may_list_a_chains_articles(database, kind):
    codes = [str(4006381000000 + n) for n in range(40_000)]
    rows = [(DAY, "A", "g", quantity, sku) for quantity, sku in ((1, codes[0]), (2, codes[-1]), (4, "5"), (8, None))]
    database.table("sales", f"{PLAIN}, sku {kind}", rows)
    table, notes = database.daily(filters=[{"column": "sku", "keep": codes}])
    assert list(table.values()) == [3]
    assert f"lists '{codes[1]}'," in notes["unmatched_filter"] and "39,993 more" in notes["unmatched_filter"]
    assert list(database.daily(filters=[{"column": "sku", "drop": codes}])[0].values()) == [12]


@pytest.mark.parametrize("zones", [{"timezone": "CET"}, {"timezone": "UTC", "store_timezones": {"A": "CET"}}])
def test_cet_follows_summer_time(database, zones):
    database.table(
        "sales",
        PLAIN.replace("DATE", "TIMESTAMP" if database.kind != "mariadb" else "DATETIME"),
        [("2025-07-01 22:30:00", "A", "g", 1)],
    )
    assert database.daily(**zones, timestamps_in="UTC")[0] == {("2025-07-02", "A", "g"): 1}
    database.execute("UPDATE sales SET date = '2025-07-02 01:30:00'")
    assert database.daily(timezone="UTC", timestamps_in="CET")[0] == {("2025-07-01", "A", "g"): 1}


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_no_zone_is_taken_for_an_abbreviation(database):
    summer = datetime(2025, 7, 1, tzinfo=UTC)
    with sa.create_engine(database.url, poolclass=sa.NullPool).connect() as connection:
        abbreviations = set(connection.exec_driver_sql("SELECT abbrev FROM pg_timezone_abbrevs").scalars())
        zones = [
            zone
            for zone in zoneinfo.available_timezones() | {"CET", "EET", "MET", "WET"}
            if zone.upper() in abbreviations
        ]
        for zone in zones:
            found = connection.scalar(sa.select(sa.func.timezone(zone_of(None, zone, {}), summer)))
            assert found == summer.astimezone(zoneinfo.ZoneInfo(zone)).replace(tzinfo=None), zone
    assert len(zones) > 4

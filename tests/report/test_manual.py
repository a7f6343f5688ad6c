"""The managers' guide and the list of tables say what is so."""

import re

import pytest

from forecasting.report.content.orders import STOCK_ALERT_TITLES
from forecasting.report.content.week import ALERT_TITLES
from forecasting.tables import PUBLIC
from forecasting.warehouse.alerts.finding import KINDS
from tests.support.runs import ask
from tests.support.tables_page import PAGE, tables_page

GUIDE = PAGE.with_name("managers.md").read_text(encoding="utf-8")


def test_the_five_queries_answer_their_questions(troubled_results):
    queries = re.findall(r"```sql\n(.*?)```", GUIDE.replace("Harbour", "North").replace("Bakery", "bread"), re.DOTALL)
    cover, alerts, days, changes, record = (ask(troubled_results, query) for query in queries)
    assert cover[0][0] == "bread"
    assert all(forecast < enough for *_, forecast, enough in cover)
    assert alerts[0][0].startswith("milk in North: likely out of stock")
    assert len(days) == 14
    assert max(days, key=lambda row: row[2])[0].weekday() == 5
    assert [sum(row[2:7]) for row in days] == pytest.approx([row[1] for row in days], abs=0.3)
    assert {group: year for group, _, year in changes}["bread"] == pytest.approx(50, abs=10)
    assert [basis for _, basis, *_ in record] == ["holdout"] * 4


def test_every_kind_of_alert_has_a_title_that_the_guide_explains():
    assert set(ALERT_TITLES) == set(KINDS.values())
    assert all(title in GUIDE for title in (ALERT_TITLES | STOCK_ALERT_TITLES).values())


def test_the_list_of_tables_is_in_step_with_their_declarations():
    page = PAGE.read_text(encoding="utf-8")
    assert page == tables_page(), "run `python -m tests.support.tables_page`"
    assert set(re.findall(r"^### (\w+)", page, re.MULTILINE)) == set(PUBLIC)


def test_the_readers_file_holds_just_the_listed_tables_with_their_comments(troubled_results):
    stored = ask(troubled_results, "SELECT table_name, column_name, comment FROM duckdb_columns() WHERE NOT internal")
    assert set(stored) == {(name, c.name, c.comment) for name, table in PUBLIC.items() for c in table.columns}

"""A source that does not answer: the limit, the word on what is waited for, and the query's end on the server."""

import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
import sqlalchemy as sa

from forecasting.errors import InputError, ShelfcastError
from forecasting.sources.database import waiting
from tests.support.commands import PATIENCE, wait_for
from tests.support.sources import DAY, PLAIN, by_kind, opened, steady_rows

pytestmark = pytest.mark.slow
on_servers = pytest.mark.parametrize("database", ["postgres", "mariadb"], indirect=True)

LOCK = {"postgres": "LOCK TABLE {}", "mariadb": "LOCK TABLES {} WRITE", "sqlite": "BEGIN EXCLUSIVE"}
WAITING = {
    "postgres": "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'",
    "mariadb": "SELECT count(*) FROM information_schema.processlist WHERE state LIKE 'Waiting for table%%'",
}
HOLD_FILE = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
ENDLESS = """
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT 1 - i FROM n)
    SELECT date, store, product_group, (SELECT count(*) FROM n) AS quantity FROM sales"""


@contextmanager
def locked(database, table="sales"):
    if database.kind == "duckdb":
        command = [sys.executable, "-c", HOLD_FILE, sa.make_url(database.url).database]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
            writer.stdout.readline()
            try:
                yield
            finally:
                writer.communicate(b"\n")
        return
    with sa.create_engine(database.url, poolclass=sa.NullPool).connect() as connection:
        connection.exec_driver_sql(LOCK[database.kind].format(table))
        yield


def queries_waiting(database):
    with sa.create_engine(database.url, poolclass=sa.NullPool).connect() as connection:
        return connection.exec_driver_sql(WAITING[database.kind]).scalar()


def test_a_locked_table_is_given_up_by_the_settings_name(database):
    database.table("sales", PLAIN, steady_rows(DAY, days=2))
    with locked(database):
        with pytest.raises(ShelfcastError, match=r"source\.timeout, 1 s") as end:
            database.daily(timeout=1)
        assert not isinstance(end.value, InputError)
        assert database.kind not in WAITING or queries_waiting(database) == 0
    assert len(database.daily(timeout=PATIENCE)[0]) == 8


@pytest.mark.parametrize("database", ["postgres", "duckdb", "sqlite"], indirect=True)
def test_an_endless_query_is_spoken_of_and_broken_off(database, monkeypatch, caplog):
    monkeypatch.setattr(waiting, "FIRST_WORD", 0.1)
    attempts, give_up = [], waiting.Attempt._give_up
    monkeypatch.setattr(waiting.Attempt, "_give_up", lambda attempt: (attempts.append(attempt), give_up(attempt)))
    database.table("sales", PLAIN, steady_rows(DAY, days=2))
    with pytest.raises(ShelfcastError, match=r"the query of .*source\.timeout"):
        database.daily(query=ENDLESS, timeout=1)
    assert "Waiting for the query of" in caplog.text
    assert [attempt._outcome.done() for attempt in attempts] == [True]


@on_servers
@pytest.mark.parametrize(("command", "stop"), [("check", signal.SIGTERM), ("init", signal.SIGINT)])
def test_a_stopped_command_leaves_no_query_on_the_server(database, tmp_path, command, stop):
    database.table("sales", PLAIN, steady_rows(DAY, days=2))
    line = [sys.executable, "-c", "from forecasting.flows.cli import main; main()", command, database.url]
    with locked(database), subprocess.Popen(line, stderr=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        assert "Waiting for table sales of" in process.stderr.readline()
        process.send_signal(stop)
        assert process.wait(PATIENCE) == 130
        wait_for(lambda: queries_waiting(database) == 0)


@on_servers
def test_a_locked_stock_table_costs_only_the_orders(database):
    database.table("sales", PLAIN, steady_rows(DAY, days=2))
    database.table("stock", "store TEXT, product_group TEXT, on_hand INT", [("A", "milk", 1)])
    with locked(database, "stock"), opened(database.url, DAY, {"stock": {"table": "stock"}}, timeout=2) as chain:
        assert "source.timeout" in by_kind(chain.notes)["no_orders"]
        assert (len(chain.tables.sales(["A"], DAY)), chain.tables.stock(["A"])) == (4, None)

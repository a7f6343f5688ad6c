"""Bad input, wrong logins and dropped connections."""

import socket
import sys
import threading
from contextlib import contextmanager, suppress

import pytest
import sqlalchemy as sa

from forecasting.errors import InputError, ShelfcastError
from forecasting.sources.database import connecting, open_database
from tests.support.commands import free_port, shelfcast
from tests.support.servers import PASSWORD
from tests.support.sources import DAY, PLAIN, daily, steady_rows

on_servers = pytest.mark.parametrize("database", ["postgres", "mariadb"], indirect=True)
TEXT = "date TEXT, store TEXT, product_group TEXT, quantity TEXT"


@pytest.fixture
def waits(monkeypatch):
    """The pauses between attempts, which are not really made."""
    seconds = []
    monkeypatch.setattr(connecting, "sleep", seconds.append)
    return seconds


def refusal(url):
    done = shelfcast("check", url)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert PASSWORD not in done.stdout + done.stderr
    return done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "columns", "rows", "words"),
    [
        ("sale", PLAIN, [], ["no table 'sales'", "Did you mean 'sale'?", "source.table"]),
        ("sales", PLAIN.replace("quantity", "qantity"), [], ["no quantity column", "source.columns.quantity"]),
        ("sales", PLAIN.replace("quantity", "qty INT, units"), [], ["'qty' or 'units'"]),
        ("sales", PLAIN, [], ["no rows of sales"]),
        ("sales", PLAIN, [(DAY, "A", "g", None)], ["both a date and a quantity"]),
        ("sales", TEXT, [(DAY, "A", "g", "1"), ("2025-02-30", "A", "g", "1")], ["'date'", "2025-02-30"]),
        ("sales", TEXT, [(DAY, "A", "g", "1"), ("soon", "A", "g", "1")], ["'date'", "soon"]),
        ("sales", TEXT, [("03/04/2025", "A", "g", "1")], ["'date'", "source.format.date_order"]),
        ("sales", TEXT, [(DAY, "A", "g", "1"), (DAY, "A", "g", "12 or so")], ["'quantity'", "12 or so"]),
        ("sales", TEXT, [(DAY, "A", "g", "1,234")], ["'quantity'", "source.format.decimal"]),
        ("sales", PLAIN, [(DAY, "A", "g", 1e30)], ["quantity", "30"]),
    ],
)
def test_bad_input_gives_one_message(database, name, columns, rows, words):
    database.table(name, columns, rows)
    message = refusal(database.url)
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(
    ("database", "value"),
    [("sqlite", "twelve"), ("postgres", "Infinity"), ("duckdb", "inf")],
    indirect=["database"],
)
def test_a_late_non_number_in_a_numeric_column_is_named(database, value):
    database.table("sales", PLAIN, steady_rows(DAY))
    database.execute(f"INSERT INTO sales VALUES ('{DAY}', 'A', 'milk', '{value}')")
    assert f"'{value}'" in refusal(database.url)


def test_sources_are_read_only(database, tmp_path):
    database.table("sales", PLAIN, [(DAY, "A", "g", 1)])
    with pytest.raises(InputError, match=r"(?i)read.?only"):
        open_database(database.url, None, 0, tmp_path).run(lambda c: c.exec_driver_sql("DELETE FROM sales"))


@pytest.mark.parametrize("kind", ["sqlite", "duckdb"])
def test_a_mistyped_path_creates_nothing(kind, tmp_path):
    assert "no database file" in refusal(f"{kind}:///{tmp_path}/typo.db")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_a_file_of_the_other_kind_is_named(database):
    database.table("sales", PLAIN, [])
    assert "is a sqlite database" in refusal(database.url.replace("sqlite:", "duckdb:"))


def test_a_connection_string_of_keywords_keeps_its_password():
    assert "password=***" in refusal(f"host=127.0.0.1 password={PASSWORD} user=shop")


def test_a_mistyped_scheme_is_named():
    assert "Did you mean postgresql://?" in refusal(f"postgersql://shop:{PASSWORD}@127.0.0.1/shop")


def test_a_missing_driver_comes_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymysql", None)
    message = refusal(f"mariadb://shop@127.0.0.1:{free_port()}/shop")
    assert "mariadb extra" in message
    assert "install" in message


@on_servers
def test_a_wrong_password_or_database_is_named_at_once(database, waits):
    message = refusal(database.url.replace(PASSWORD, "wrong-one"))
    assert "refused the user name or password" in message
    assert "wrong-one" not in message
    assert "_typo" in refusal(f"{database.url}_typo")
    assert waits == []


@on_servers
def test_the_password_comes_from_the_environment(database, monkeypatch):
    database.table("sales", PLAIN, [(DAY, "A", "g", 1)])
    url = database.url.replace(f":{PASSWORD}", "")
    with pytest.raises(InputError, match="TILL_PASSWORD, which is not set"):
        daily(url, password_env="TILL_PASSWORD")
    monkeypatch.setenv("TILL_PASSWORD", PASSWORD)
    assert daily(url, password_env="TILL_PASSWORD")[0] == {(str(DAY), "A", "g"): 1}


@pytest.mark.parametrize("scheme", ["postgresql", "mariadb"])
def test_a_port_where_nothing_listens(scheme, waits, caplog):
    assert "Cannot connect" in refusal(f"{scheme}://shop:{PASSWORD}@127.0.0.1:{free_port()}/shop")
    assert waits == [1, 2]
    assert [record for record in caplog.records if record.levelname == "WARNING"] == []


@contextmanager
def flaky(url, cuts, after_bytes):
    """The URL of a relay to our server, which cuts the first long answers off in the middle."""
    target, left = sa.make_url(url), [cuts]

    def pump(source, sink, limited):
        sent = 0
        with suppress(OSError):
            while chunk := source.recv(4096):
                sent += len(chunk)
                if limited and sent > after_bytes and left[0]:
                    left[0] -= 1
                    break
                sink.sendall(chunk)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def relay(client):
        with client, socket.create_connection((target.host, target.port)) as server:
            threading.Thread(target=pump, args=(client, server, False), daemon=True).start()
            pump(server, client, True)

    def serve():
        with suppress(OSError):
            while True:
                threading.Thread(target=relay, args=(listener.accept()[0],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield target.set(port=listener.getsockname()[1]).render_as_string(hide_password=False)


@pytest.mark.slow
@on_servers
def test_a_connection_cut_in_mid_answer_is_retried_with_backoff(database, waits, monkeypatch, recwarn, caplog):
    monkeypatch.setattr("forecasting.sources.database.copying._ROWS_AT_A_TIME", 100)
    database.table("sales", PLAIN, steady_rows(DAY, days=400))
    with flaky(database.url, cuts=3, after_bytes=40_000) as url:
        assert daily(url) == database.daily()
    assert waits == [1, 2, 4]
    with flaky(database.url, cuts=9, after_bytes=40_000) as url, pytest.raises(ShelfcastError, match="Gave up") as end:
        daily(url, retries=1)
    assert not isinstance(end.value, InputError)
    assert PASSWORD not in caplog.text + str(end.value)
    assert "Traceback" not in caplog.text


@on_servers
def test_a_server_that_restarts_during_the_read(database, server_of, monkeypatch, tmp_path):
    server, answers = server_of(database.kind), []
    source = open_database(database.url, None, 4, tmp_path)
    monkeypatch.setattr(connecting, "sleep", lambda seconds: server.start() if seconds == 4 else None)

    def work(connection):
        if not answers:
            answers.append("stopped")
            server.stop()
        return connection.scalar(sa.select(42))

    assert source.run(work) == 42

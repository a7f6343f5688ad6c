"""Exports into real databases of each kind."""

import json
import shutil
from contextlib import ExitStack
from uuid import uuid4

import duckdb
import pytest
import sqlalchemy as sa

from forecasting.sources.database.engines import source_url
from forecasting.tables import PUBLIC
from forecasting.warehouse.exporting import FOR_MANAGERS
from forecasting.warehouse.exporting import servers as targets
from tests.support import servers
from tests.support.commands import finish, free_port, shelfcast, start_shelfcast, wait_for
from tests.support.runs import ask, fingerprint, run_here
from tests.support.sabotage import WAIT

pytestmark = pytest.mark.slow

TEXTS = [
    "00123",
    "NULL",
    "",
    None,
    'a",b',
    "x\ny\r",
    "\\N",
    "\\.",
    "back\\",
    "%s ?",
    "Юг 🥛",
    "'; DROP TABLE sales; --",
]


class Database:
    def __init__(self, url):
        self.url, self.kind = url, url.partition(":")[0].partition("+")[0]
        self.engine = sa.create_engine(source_url(url, None), poolclass=sa.NullPool)

    def __call__(self, sql):
        with self.engine.begin() as connection:
            answer = connection.exec_driver_sql(sql)
            return [tuple(row) for row in answer] if answer.returns_rows else None

    def count(self, *tables):
        return self(f"SELECT {', '.join(f'(SELECT count(*) FROM shelfcast_{name})' for name in tables)}")[0]


@pytest.fixture(scope="module")
def new_database():
    running = {}

    def create(kind):
        try:
            server = running[kind] = running.get(kind) or stack.enter_context(getattr(servers, kind)())
        except servers.NotInstalledError as error:
            pytest.skip(str(error))
        with server.engine().connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {(name := f'erp_{uuid4().hex}')}")
        return Database(server.url_of(name))

    with ExitStack() as stack:
        yield create


@pytest.fixture(params=["postgres", "mariadb", "sqlite", "duckdb"])
def erp(request, new_database, tmp_path):
    kind = request.param
    return Database(f"{kind}:///{tmp_path}/erp.db") if kind in ("sqlite", "duckdb") else new_database(kind)


on_servers = pytest.mark.parametrize("erp", ["postgres", "mariadb"], indirect=True)


def change(out, sql, values=()):
    with duckdb.connect(out / "forecasts.duckdb") as connection:
        connection.execute(sql, values)


def export(erp, out, *arguments):
    done = shelfcast("export", erp.url, "--out", out, *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def assert_text_arrives(erp, out):
    rows = "SELECT generate_subscripts($1, 1) AS price, unnest($1) AS name, [1.5, NULL, 'nan'::FLOAT] AS recent_sales"
    change(out, f"INSERT INTO articles BY NAME SELECT *, 'inf' AS holdout_mae FROM ({rows})", [TEXTS])
    export(erp, out, "--table", "articles")
    found = erp("SELECT name, holdout_mae, recent_sales FROM shelfcast_articles ORDER BY price")
    assert [(name, mae, json.loads(sales)) for name, mae, sales in found] == [
        (text, None, [1.5, None, None]) for text in TEXTS
    ]


def test_every_table_arrives_with_its_values(erp, published):
    assert "11 tables shelfcast_*" in export(erp, published)
    assert erp.count(*FOR_MANAGERS) == tuple(ask(published, f"SELECT count(*) FROM {t}")[0][0] for t in FOR_MANAGERS)
    export(erp, published, *(word for name in PUBLIC for word in ("--table", name)))
    for query in ("store, date, forecast, closed FROM {}forecasts", "run_id, series_count, settings FROM {}runs"):
        there, here = erp(f"SELECT {query.format('shelfcast_')}"), ask(published, f"SELECT {query.format('')}")
        assert sorted((a, str(b), *rest) for a, b, *rest in there) == sorted((a, str(b), *rest) for a, b, *rest in here)
    assert_text_arrives(erp, published)


def test_only_the_rows_are_replaced(erp, published):
    erp("CREATE TABLE sales AS SELECT 1 AS quantity")
    erp("CREATE TABLE shelfcast_forecasts (store VARCHAR(20), remark VARCHAR(20))")  # older, and added to
    erp("CREATE VIEW stores AS SELECT DISTINCT store FROM shelfcast_forecasts")
    export(erp, published, "--table", "forecasts")
    change(published, "UPDATE forecasts SET forecast = -1")
    assert "Wrote 40 rows to" in export(erp, published, "--table", "forecasts", "--store", "Юг", "--group", "milk")
    assert erp("SELECT count(*), count(CASE WHEN forecast < 0 THEN 1 END) FROM shelfcast_forecasts") == [(240, 40)]
    assert (erp("SELECT count(*) FROM stores"), erp("SELECT * FROM sales")) == ([(3,)], [(1,)])
    change(published, "DELETE FROM forecasts WHERE store <> '007'")
    export(erp, published, "--table", "forecasts")
    assert erp("SELECT * FROM stores") == [("007",)]


def test_a_view_in_the_way_is_not_written_through(erp, first_results):
    erp("CREATE TABLE own AS SELECT 'x' AS store")
    erp("CREATE VIEW shelfcast_cover AS SELECT * FROM own")
    done = shelfcast("export", erp.url, "--out", first_results)
    assert (done.returncode, erp("SELECT * FROM own")) == (2, [("x",)])
    assert "shelfcast_cover is a view" in done.stderr


def test_a_reader_sees_the_old_rows_during_an_export_and_after_it_is_killed(erp, published, sabotage):
    export(erp, published)
    change(published, "DELETE FROM forecasts WHERE store = '007'; DELETE FROM cover WHERE store = '007'")
    at_second_table = f"(here / 'one').exists() and ((here / 'there').touch(), {WAIT}); (here / 'one').touch()"
    env = sabotage.before("forecasting.warehouse.exporting._replace_rows", at_second_table)
    process = start_shelfcast(
        "export", erp.url, "--out", published, "--table", "forecasts", "--table", "cover", env=env
    )
    wait_for(lambda: (sabotage.folder / "there").exists() or process.poll() is not None)
    assert process.poll() is None
    if erp.kind != "duckdb":  # which lets nobody else in
        assert erp.count("forecasts", "cover") == (240, 6)
    process.kill()
    finish(process)
    assert erp.count("forecasts", "cover") == (240, 6)
    export(erp, published)
    assert erp.count("forecasts", "cover") == (160, 4)


@on_servers
def test_grants_survive_and_a_lock_is_not_waited_on_for_ever(erp, first_results, monkeypatch):
    monkeypatch.setattr(targets, "LOCK_SECONDS", 1)
    export(erp, first_results)
    erp(f"CREATE ROLE {(role := f'bi_{uuid4().hex}')}")
    erp(f"GRANT SELECT ON shelfcast_cover TO {role}")
    with erp.engine.begin() as other:
        other.exec_driver_sql("SELECT * FROM shelfcast_cover FOR UPDATE")
        done = shelfcast("export", erp.url, "--out", first_results)
    assert (done.returncode, erp.count("forecasts")) == (1, (240,))
    assert "timeout" in done.stderr
    export(erp, first_results)
    if erp.kind == "postgresql":
        assert erp(f"SELECT has_table_privilege('{role}', 'shelfcast_cover', 'SELECT')") == [(True,)]
    else:
        assert "shelfcast_cover" in str(erp(f"SHOW GRANTS FOR {role}"))


def test_mariadb_cuts_no_name_short_and_can_do_without_local_files(new_database, published):
    erp = new_database("mariadb")
    change(published, "UPDATE cover SET store = repeat('x', 300)")
    assert "would not hold the rows" in shelfcast("export", erp.url, "--out", published).stderr
    assert erp.count("forecasts") == (0,)
    erp("SET GLOBAL local_infile = 0")
    try:
        assert_text_arrives(erp, published)
    finally:
        erp("SET GLOBAL local_infile = 1")


def test_a_run_exports_beside_its_own_sales_and_empties_what_it_did_not_make(chain_url, tmp_path):
    erp = Database(f"duckdb:///{shutil.copy(chain_url.removeprefix('duckdb:///'), tmp_path)}")
    erp("CREATE TABLE shelfcast_orders AS SELECT 'yesterday' AS reason")
    for _ in range(2):
        summary = run_here(erp.url, tmp_path / "out", export={"url": erp.url, "tables": ["history", "orders"]})
    assert "Exported   780 rows to 2 tables" in str(summary)
    assert erp.count("history", "orders") == (780, 0)


def test_a_failed_export_is_reported_without_the_password(new_database, chain_url, published, webhook, monkeypatch):
    url = new_database("postgres").url.replace(servers.PASSWORD, "hunter2")
    monkeypatch.setenv("SHELFCAST_EXPORT__URL", url)
    monkeypatch.setenv("SHELFCAST_NOTIFY__WEBHOOK", webhook.url)
    done = shelfcast("run", chain_url, "--direct", "--workers", 1, "--out", published, "--horizon", 7)
    assert (done.returncode, ask(published, "SELECT count(*) FROM forecasts")) == (1, [(42,)])
    [post] = webhook.posts
    assert (post["event"], post["text"].partition("\n")[0]) == ("failure", "Shelfcast: the export failed")
    assert "authentication failed" in post["text"]
    assert "hunter2" not in f"{post} {done} {ask(published, 'FROM runs')}"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ([], 2, "set export.url"),
        (["forecasts.duckdb"], 2, "Shelfcast's own"),
        (["sqlite:///.seal"], 2, "no sqlite database"),
        (["sqlite:///nowhere/erp.db"], 2, "folder that exists"),
        (["oracle://erp"], 2, "only PostgreSQL"),
        (["erp.db", "--table", "order"], 2, '"orders"'),
        (["erp.db", "--table", "runs", "--store", "007"], 2, "not split by store"),
        (["one.csv", "--table", "runs", "--table", "cover"], 2, "one table"),
        (["mariadb://bi:hunter2@127.0.0.1:{port}/erp"], 1, "bi:***@"),
    ],
)
def test_a_target_that_cannot_work_is_named_and_nothing_is_written(published, monkeypatch, arguments, status, words):
    monkeypatch.chdir(published)
    before = {path.name: fingerprint(path) for path in published.iterdir()}
    done = shelfcast("export", *(word.format(port=free_port()) for word in arguments), "--out", ".")
    assert done.returncode == status
    assert words in done.stderr
    assert {path.name: fingerprint(path) for path in published.iterdir()} == before

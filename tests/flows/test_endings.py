"""However a run ends without forecasts, there is one notice and one row in the table runs."""

import signal
from contextlib import ExitStack

import duckdb
import pytest

from forecasting.warehouse.archive import open_archive
from tests.support import servers
from tests.support.commands import finish, free_port, shelfcast, shelfcast_process, start_shelfcast, wait_for
from tests.support.runs import fingerprint, run_here
from tests.support.sabotage import DIE, HANG, WAIT

pytestmark = pytest.mark.slow

READING = "forecasting.flows.job._plan"
DEAF = "signal.signal(signal.SIGALRM, signal.SIG_IGN); wait()"  # like a driver that takes no interrupt


@pytest.fixture
def run(chain_url, published, webhook, monkeypatch):
    monkeypatch.setenv("SHELFCAST_NOTIFY__WEBHOOK", webhook.url)
    return "run", chain_url, "--direct", "--workers", 1, "--out", published


@pytest.fixture
def assert_told_once(published, webhook):
    before = fingerprint(published / "forecasts.duckdb")

    def check(words):
        [post] = webhook.posts
        assert post["event"] == "failure"
        assert words in post["text"]
        [row] = [line for line in shelfcast("runs", "--out", published).stdout.splitlines() if " failed " in line]
        assert words in row
        assert fingerprint(published / "forecasts.duckdb") == before

    return check


@pytest.mark.parametrize(
    ("sign", "status", "words"),
    [(signal.SIGTERM, -15, "by SIGTERM"), (signal.SIGHUP, -1, "by SIGHUP"), (signal.SIGINT, 130, "interrupted")],
)
def test_a_signal(run, sabotage, assert_told_once, sign, status, words):
    env = sabotage.before(READING, WAIT)
    process = start_shelfcast(*run, env=env, preexec_fn=lambda: signal.signal(sign, signal.SIG_DFL))
    sabotage.victim(process).send_signal(sign)
    assert finish(process).returncode == status
    assert_told_once(words)


def test_the_time_limit_while_a_worker_hangs(run, sabotage, assert_told_once):
    done = shelfcast_process(*run, env=sabotage.in_worker("007", "bread", HANG) | {"SHELFCAST_RUN__TIMEOUT": "6"})
    assert done.returncode == 1
    assert "after 6 s, the limit that run.timeout sets" in done.stderr
    assert_told_once("run.timeout")


def test_the_time_limit_in_a_query_of_duckdb(run, monkeypatch, assert_told_once):
    endless = "SELECT count(*) FROM range(1000000000000000) WHERE hash(range) = 1"
    monkeypatch.setattr(READING, lambda *_: duckdb.connect(config={"threads": 1}).execute(endless).fetchall())
    monkeypatch.setenv("SHELFCAST_RUN__TIMEOUT", "1")
    assert shelfcast(*run).returncode == 1
    assert_told_once("run.timeout")


def test_the_time_limit_at_a_locked_table_ends_the_query_too(run, monkeypatch, assert_told_once):
    monkeypatch.setenv("SHELFCAST_RUN__TIMEOUT", "4")
    with ExitStack() as stack:
        try:
            server = stack.enter_context(servers.postgres())
        except servers.NotInstalledError as error:
            pytest.skip(str(error))
        ask = stack.enter_context(server.engine().connect()).exec_driver_sql
        ask("CREATE TABLE sales (date DATE, store TEXT, product_group TEXT, quantity INTEGER)")
        ask("BEGIN; LOCK TABLE sales")
        assert shelfcast("run", server.url, *run[2:]).returncode == 1
        wait_for(lambda: not ask("SELECT count(*) FROM pg_locks WHERE NOT granted").scalar(), patience=30)
    assert_told_once("run.timeout")


def test_a_run_that_will_not_stop_is_ended(run, sabotage, assert_told_once):
    hurry = "importlib.import_module('forecasting.flows.stopping').GRACE_SECONDS = 1"
    env = sabotage.before(READING, f"{hurry}; {DEAF}") | {"SHELFCAST_RUN__TIMEOUT": "5"}
    done = shelfcast_process(*run, env=env)
    assert (done.returncode, done.stderr.count("run.timeout")) == (1, 1)
    assert_told_once("run.timeout")


def test_a_kill_is_listed_at_once_and_reported_by_the_next_run(run, published, chain_url, sabotage, webhook):
    assert shelfcast_process(*run, env=sabotage.before(READING, DIE)).returncode == -9
    killed = shelfcast("runs", "--out", published).stdout.splitlines()[1]
    assert "killed outright" in killed
    for _ in range(2):
        run_here(chain_url, published, notify={"webhook": webhook.url})
    [post] = webhook.posts
    assert f"Run {killed.split()[0]} never ended" in post["text"]
    assert shelfcast("runs", "--out", published).stdout.count(" failed ") == 1


def test_a_folder_that_another_run_holds(run, published, monkeypatch, assert_told_once):
    monkeypatch.setenv("SHELFCAST_RUN__LOCK_TIMEOUT", "0")
    with open_archive(published):
        assert shelfcast(*run).returncode == 1
    assert_told_once("Another run is using")


def test_a_prefect_server_that_is_down(run, assert_told_once):
    env = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"}
    assert shelfcast_process(*(word for word in run if word != "--direct"), env=env).returncode == 1
    assert_told_once("does not answer")


def test_a_mistake_in_the_config(published, webhook, assert_told_once):
    config = published.with_name("chain.toml")
    config.write_text(f'out = "{published.name}"\nhorizn = 7\n[notify]\nwebhook = "{webhook.url}"')
    assert shelfcast("run", "--direct", "--config", config).returncode == 2
    assert_told_once("horizn")

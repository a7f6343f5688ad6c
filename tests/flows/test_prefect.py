"""The flow on a real `prefect server start`, with and without a schedule and a Dask cluster."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from socketserver import BaseRequestHandler, TCPServer

import httpx
import psutil
import pytest

from forecasting.warehouse.migrations import migrations
from forecasting.warehouse.unfinished import KILLED
from tests.support import released
from tests.support.commands import finish, free_port, shelfcast_process, start_shelfcast, wait_for
from tests.support.runs import ask, assert_same_numbers, numbers
from tests.support.sabotage import DIE, WAIT, assert_all_end

pytestmark = pytest.mark.slow


@contextmanager
def running(*command, env=None):
    quiet = {"PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
    command = [sys.executable, "-m", *map(str, command)]
    with subprocess.Popen(command, env=os.environ | quiet | (env or {}), start_new_session=True) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def serving(*arguments, **options):
    with start_shelfcast("schedule", *arguments, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


class Api:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}/api"
        self.env = {"PREFECT_API_URL": self.url}

    def answers(self):
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/health").is_success

    def post(self, path, **body):
        return httpx.post(f"{self.url}/{path}", json=body, timeout=60).raise_for_status().json()

    def flow_run(self, summary):
        """The flow run that printed a summary, once it has ended."""
        message = re.search(r"Run \S+", summary)[0]
        return wait_for(lambda: [r for r in self.post("flow_runs/filter") if r["state"]["message"] == message])[0]

    def deployment(self, schedule):
        """The one that a process of `shelfcast schedule` serves."""
        name = re.search(r"nightly-\w+", schedule.stdout.readline())[0]
        return wait_for(lambda: self.post("deployments/filter", deployments={"name": {"any_": [name]}}))[0]

    def start(self, deployment):
        return self.post(f"deployments/{deployment['id']}/create_flow_run", state={"type": "SCHEDULED"})

    def wait_for_end(self, flow_run):
        def ending():
            time.sleep(0.5)
            state = self.of_run("flow_runs", flow_run)[0]["state_type"]
            return state in ("COMPLETED", "FAILED", "CRASHED", "CANCELLED") and state

        return wait_for(ending)

    def of_run(self, kind, flow_run):
        return self.post(f"{kind}/filter", flow_runs={"id": {"any_": [flow_run["id"]]}})


@pytest.fixture(scope="module")
def api():
    port = free_port()
    with running("prefect", "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui") as server:
        wait_for(lambda: Api(port).answers() or server.poll() is not None)
        yield Api(port)


def test_without_a_server_the_run_starts_its_own(chain_url, first_results, tmp_path):
    behind_proxy = {"http_proxy": f"http://127.0.0.1:{free_port()}", "no_proxy": "", "NO_PROXY": ""}
    process = start_shelfcast("run", chain_url, "--out", tmp_path, env=behind_proxy)
    assert "Starting a local Prefect server" in process.stdout.readline()
    assert "Forecasting series" in process.stdout.readline()
    children = psutil.Process(process.pid).children(recursive=True)
    done = finish(process)
    assert (done.returncode, done.stderr) == (0, "")
    assert_all_end(children)
    assert_same_numbers(numbers(tmp_path), numbers(first_results))


def test_a_killed_run_takes_its_server_along(chain_url, tmp_path):
    with start_shelfcast("run", chain_url, "--out", tmp_path, env={"PREFECT_HOME": str(tmp_path)}) as process:
        children = wait_for(psutil.Process(process.pid).children)
        process.kill()
    assert_all_end(children)


@pytest.mark.parametrize("source", ["sqlite:///slaes.db", "duckdb:///slaes.duckdb", "slaes.csv"])
def test_a_mistyped_source_is_named_before_a_server_is_started(source, tmp_path):
    done = shelfcast_process("run", source, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "slaes" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_server_that_does_not_answer_is_named_and_reported(chain_url, tmp_path, webhook):
    absent = Api(free_port())
    env = absent.env | {"SHELFCAST_NOTIFY__WEBHOOK": webhook.url}
    done = shelfcast_process("run", chain_url, "--out", tmp_path, env=env)
    assert done.returncode == 1
    assert f"{absent.url} does not answer" in done.stderr
    assert [post["event"] for post in webhook.posts] == ["failure"]


def test_a_run_leaves_its_tasks_and_its_summary_on_the_server(api, chain_url, tmp_path, sabotage):
    env = api.env | sabotage.in_worker("north", "milk", DIE)
    done = shelfcast_process("run", chain_url, "--out", tmp_path, "--group", "milk", env=env)
    assert (done.returncode, done.stderr) == (0, "")
    flow_run = api.flow_run(done.stdout)
    assert (flow_run["state_type"], flow_run["parameters"]["groups"]) == ("COMPLETED", ["milk"])
    [artifact] = api.of_run("artifacts", flow_run)
    assert "forecast 3 series in 3 stores" in artifact["data"]
    assert "(north / milk): The worker died" in artifact["data"]
    wait_for(lambda: [task["state_type"] for task in api.of_run("task_runs", flow_run)] == ["COMPLETED"] * 5, 120)


def test_a_failure_reaches_the_server_and_a_block_but_the_password_does_not(api, tmp_path, webhook):
    save = (
        "from prefect.blocks.notifications import CustomWebhookNotificationBlock as Block;"
        f"Block(name='pager', url={webhook.url!r}, json_data={{'text': '{{{{body}}}}'}}).save('pager')"
    )
    subprocess.run([sys.executable, "-c", save], env=os.environ | api.env, check=True)
    env = api.env | {"SHELFCAST_NOTIFY__BLOCK": "custom-webhook/pager", "SHELFCAST_SOURCE__RETRIES": "1"}
    with TCPServer(("127.0.0.1", 0), BaseRequestHandler) as hangs_up:
        threading.Thread(target=hangs_up.serve_forever, daemon=True).start()
        source = f"postgresql+psycopg://till:hunter2@127.0.0.1:{hangs_up.server_address[1]}/shop"
        done = shelfcast_process("run", source, "--out", tmp_path, env=env)
        hangs_up.shutdown()
    assert done.returncode == 1
    [post] = webhook.posts
    retry, message = done.stderr.splitlines()
    assert "again" in retry
    assert message == f"shelfcast: {post['text']}"
    [flow_run] = [run for run in api.post("flow_runs/filter") if run["state"]["message"] == post["text"]]
    assert flow_run["state_type"] == "FAILED"
    stored = [api.post(f"{kind}/filter") for kind in ("flow_runs", "task_runs", "logs", "artifacts")]
    assert all(stored)
    assert "hunter2" not in f"{stored} {done.stdout} {done.stderr}"


def test_a_scheduled_run_fires_and_publishes(api, chain_url, first_results, tmp_path):
    (tmp_path / "chain.toml").write_text('out = "nightly"\n[schedule]\ncron = "* * * * *"\ntimezone = "Asia/Tokyo"')
    with serving(chain_url, "--config", "chain.toml", cwd=tmp_path, env=api.env) as process:
        summary = next(line for line in process.stdout if line.startswith("Run "))
        flow_run = api.flow_run(summary)
        process.terminate()
        done = finish(process)
    assert done.returncode == 0
    assert flow_run["auto_scheduled"]
    assert chain_url not in str(flow_run)
    [deployment] = api.of_run("deployments", flow_run)
    assert deployment["entrypoint"] == "forecasting.flows.nightly.nightly"
    assert deployment["schedules"][0]["schedule"]["timezone"] == "Asia/Tokyo"
    assert_same_numbers(numbers(tmp_path / "nightly"), numbers(first_results))


def test_a_scheduled_run_reports_being_killed_and_a_config_gone_bad(api, chain_url, tmp_path, sabotage, webhook):
    config, out = tmp_path / "chain.toml", tmp_path / "results"
    config.write_text(f'[notify]\nwebhook = "{webhook.url}"')
    env = api.env | sabotage.in_worker("007", "bread", WAIT)
    with serving(chain_url, "--config", config, "--cron", "0 0 29 2 *", env=env) as process:
        deployment = api.deployment(process)
        api.start(deployment)
        sabotage.victim(process).parent().kill()
        wait_for(lambda: webhook.posts)
        config.write_text("[notify")
        api.wait_for_end(api.start(deployment))
        crash, mistake = webhook.posts
    assert crash["event"] == mistake["event"] == "failure"
    assert "crashed" in crash["text"]
    assert "not valid TOML" in mistake["text"]
    assert [error for (error,) in ask(out, "SELECT error FROM runs ORDER BY started_at", "archive.duckdb")] == [
        KILLED,
        mistake["text"].partition("\n")[2],
    ]
    assert "s3cret" not in str([api.post(f"{kind}/filter") for kind in ("deployments", "flow_runs", "logs")])


def test_a_scheduled_run_that_meets_its_limit_or_is_stopped_says_so_once(api, chain_url, tmp_path, sabotage, webhook):
    config, notify = tmp_path / "chain.toml", f'[notify]\nwebhook = "{webhook.url}"'
    config.write_text(f"{notify}\n[run]\ntimeout = 10")
    env = api.env | sabotage.in_worker("007", "bread", WAIT)
    with serving(chain_url, "--config", config, "--cron", "0 0 29 2 *", env=env) as process:
        deployment = api.deployment(process)
        assert api.wait_for_end(api.start(deployment)) == "FAILED"
        for mark in sabotage.folder.glob("struck-*"):
            mark.unlink()
        config.write_text(notify)
        flow_run = api.start(deployment)
        sabotage.victim(process)
        process.terminate()  # as systemd does
        finish(process)
    assert api.wait_for_end(flow_run) == "CANCELLED"
    rows = ask(tmp_path / "results", "SELECT error FROM runs ORDER BY started_at", "archive.duckdb")
    assert [post["text"] for post in webhook.posts] == [f"Shelfcast: the run failed\n{error}" for (error,) in rows]
    overtime, stopped = (error for (error,) in rows)
    assert "run.timeout" in overtime
    assert "interrupted" in stopped


def test_the_schedule_of_the_last_release_goes_on_after_an_upgrade(api, chain_url, tmp_path):
    out, code = released.unpack_results(tmp_path), released.install(tmp_path / "code")
    (config := tmp_path / "chain.toml").write_text(f'[source]\nurl = "{chain_url}"\n[schedule]\ncron = "0 0 29 2 *"')
    assert shelfcast_process("--version", env={"PYTHONPATH": str(code)}).stdout.strip() == released.VERSION
    with serving("--config", config, env=api.env | {"PYTHONPATH": str(code)}) as process:
        deployment = api.deployment(process)
        process.terminate()
        finish(process)
    flow_run = api.start(deployment)  # due while the upgrade is under way
    with serving("--config", config, env=api.env) as process:
        assert api.deployment(process)["id"] == deployment["id"]
        assert api.wait_for_end(flow_run) == "COMPLETED"
    assert ask(out, "SELECT count(*), (SELECT max(number) FROM migrations) FROM runs") == [(6, max(migrations()))]
    assert ask(out, "SELECT DISTINCT basis FROM track_record") == [("earlier runs",)]


def test_the_schedule_starts_a_server_and_stops_if_that_dies(chain_url, tmp_path):
    local = Api(port := free_port())
    with serving(chain_url, "--out", tmp_path, env={"SHELFCAST_SCHEDULE__PORT": str(port)}) as process:
        page = next(line for line in process.stdout if "page" in line).split()[-1]
        assert page == f"http://127.0.0.1:{port}"
        assert "<html" in httpx.get(page, follow_redirects=True, timeout=60).text
        wait_for(lambda: local.post("deployments/filter"))
        [server] = psutil.Process(process.pid).children()
        assert {link.laddr.ip for link in server.net_connections() if link.status == "LISTEN"} == {"127.0.0.1"}
        server.kill()
        done = finish(process)
    assert done.returncode == 1
    assert "The local Prefect server has stopped" in done.stderr


@pytest.mark.parametrize(("cron", "words"), [("nightly", "Cannot read the cron time"), ("0 3 31 2 *", "cron time")])
def test_a_bad_cron_time_is_refused_at_once(chain_url, cron, words):
    done = shelfcast_process("schedule", chain_url, "--cron", cron)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_dask_gives_the_same_results_though_a_worker_is_killed(api, chain_url, first_results, tmp_path, sabotage):
    port = free_port()
    address, local = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    # The workers need no Prefect server, so one that a run has started and stopped again cannot trouble them.
    (sabotage.folder / "prefect.py").write_text("raise ImportError('not on the cluster')")
    planted = sabotage.in_worker("north", "bread", WAIT)
    with ExitStack() as cluster:
        cluster.enter_context(
            running("dask", "scheduler", *local, "--port", port, "--dashboard-address", "127.0.0.1:0")
        )
        worker = ("dask", "worker", address, *local, "--nthreads", 1, "--no-nanny")
        workers = [cluster.enter_context(running(*worker, env=planted)) for _ in range(2)]
        env = api.env | {"SHELFCAST_RUN__DASK_SCHEDULER": address}
        process = start_shelfcast("run", chain_url, "--out", tmp_path / "out", env=env)
        cluster.callback(process.kill)
        victim = sabotage.victim(process)
        [host] = [worker for worker in workers if worker.pid == victim.ppid()]
        host.kill()
        assert_all_end([victim])
        sabotage.release()
        done = finish(process)
    assert (done.returncode, done.stderr) == (0, "")
    assert re.search(rf"Cluster +2 Dask workers at {address}; lost during the run.*: tcp://[\d.:]+\n", done.stdout)
    flow_run = api.flow_run(done.stdout)
    wait_for(lambda: [task["state_type"] for task in api.of_run("task_runs", flow_run)] == ["COMPLETED"] * 5, 120)
    assert ask(tmp_path / "out", "FROM series WHERE fallback_reason IS NOT NULL") == []
    assert_same_numbers(numbers(tmp_path / "out"), numbers(first_results))

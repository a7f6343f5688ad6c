"""Each fault strikes a real process."""

import resource
import signal

import psutil
import pytest

from forecasting.tables import PER_SERIES
from tests.support.commands import finish, shelfcast, shelfcast_process, start_shelfcast
from tests.support.runs import NUMBERS, ask, assert_same_numbers, assert_totals_add_up, fingerprint, numbers, run_here
from tests.support.sabotage import DIE, DIE_ONCE, HANG, WAIT, assert_all_end

pytestmark = pytest.mark.slow


@pytest.fixture
def run(chain_url, published):
    return "run", chain_url, "--direct", "--workers", 1, "--out", published


@pytest.mark.parametrize(("fault", "reason"), [(HANG, "hung, and was stopped after 8 s"), (DIE, "died (signal 9")])
def test_a_worker_that_hangs_or_dies_costs_one_series(run, published, first_results, sabotage, fault, reason):
    env = sabotage.in_worker("north", "bread", fault) | {"SHELFCAST_RUN__SERIES_TIMEOUT": "8"}
    done = shelfcast_process(*run, env=env)
    assert (done.returncode, done.stderr) == (0, "")
    assert f"1 series (north / bread): The worker {reason}" in done.stdout
    [(model,)] = ask(published, "SELECT model FROM series WHERE fallback_reason IS NOT NULL")
    assert model != "retail"
    [(mean,)] = ask(published, "SELECT avg(forecast) FROM forecasts WHERE (store, product_group) = ('north', 'bread')")
    assert mean == pytest.approx(100, rel=0.1)
    others = "NOT (store = 'north' AND product_group = 'bread')", [name for name in NUMBERS if name in PER_SERIES]
    assert_same_numbers(numbers(published, *others), numbers(first_results, *others))
    assert_totals_add_up(published)


def test_a_worker_that_is_killed_once_costs_nothing(run, published, first_results, sabotage):
    done = shelfcast_process(*run, env=sabotage.in_worker("north", "milk", DIE_ONCE))
    assert (sabotage.folder / "died").exists()
    assert "Fallbacks  none" in done.stdout
    assert_same_numbers(numbers(published), numbers(first_results))


def test_workers_that_cannot_start_fail_the_run(run, published, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os, sys\nif '-P' in sys.orig_argv: os._exit(7)")
    before = fingerprint(published / "forecasts.duckdb")
    done = shelfcast_process(*run, env={"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 1
    assert "No worker process would start: it died (exit status 7)" in done.stderr
    assert fingerprint(published / "forecasts.duckdb") == before


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, -15), (signal.SIGINT, 130)])
def test_a_stopped_run_leaves_no_worker_even_one_that_hangs(run, published, sabotage, sign, status):
    before = fingerprint(published / "forecasts.duckdb")
    process = start_shelfcast(
        *run,
        env=sabotage.in_worker("Юг", "milk", HANG),
    )
    sabotage.victim(process)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(sign)
    assert_all_end(children)
    done = finish(process)
    assert done.returncode == status
    assert "Traceback" not in done.stderr
    assert fingerprint(published / "forecasts.duckdb") == before
    assert ask(published, "SELECT count(*) FROM series", "archive.duckdb") == [(6,)]


@pytest.mark.parametrize(
    ("moment", "archived"),
    [
        ("forecasting.warehouse.recording.prune", 1),
        ("forecasting.warehouse.snapshot.add_insights", 2),
        ("forecasting.warehouse.publishing.put_in_place", 2),
    ],
)
def test_after_a_kill_the_snapshot_is_whole_and_the_next_run_works(
    run, published, chain_url, sabotage, moment, archived
):
    before = fingerprint(published / "forecasts.duckdb")
    assert shelfcast_process(*run, "--horizon", 7, env=sabotage.before(moment, DIE)).returncode == -9
    assert fingerprint(published / "forecasts.duckdb") == before
    run_here(chain_url, published, horizon=3)
    assert ask(published, "SELECT count(*) FROM forecasts") == [(18,)]
    assert ask(published, "SELECT count(*) FROM series", "archive.duckdb") == [(6 * (archived + 1),)]
    assert {path.name for path in published.iterdir()} == {".lock", ".seal", "archive.duckdb", "forecasts.duckdb"}


def test_a_kill_while_the_archive_is_made_needs_no_repair(chain_url, tmp_path, sabotage):
    env = sabotage.before("forecasting.warehouse.archive.migrate", DIE)
    assert shelfcast_process("run", chain_url, "--direct", "--out", tmp_path, env=env).returncode == -9
    assert run_here(chain_url, tmp_path).published == 6


@pytest.mark.parametrize(
    ("moment", "file"),
    [
        ("forecasting.warehouse.recording.prune", "archive"),
        ("forecasting.warehouse.snapshot.add_insights", "forecasts"),
    ],
)
def test_a_full_disk_is_named_and_leaves_the_snapshot_whole(run, published, chain_url, sabotage, moment, file):
    before = fingerprint(published / "forecasts.duckdb")
    process = start_shelfcast(*run, "--horizon", 7, env=sabotage.before(moment, WAIT))
    sabotage.victim(process).rlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))  # writes fail midway, and need no root
    sabotage.release()
    done = finish(process)
    assert done.returncode == 1
    assert f"{file}.duckdb: the disk is full" in done.stderr
    assert fingerprint(published / "forecasts.duckdb") == before
    run_here(chain_url, published, horizon=3)
    assert ask(published, "SELECT count(*) FROM forecasts") == [(18,)]


def test_of_two_runs_one_waits_or_is_refused(run, published, sabotage):
    first = start_shelfcast(*run, "--horizon", 7, env=sabotage.in_worker("north", "milk", WAIT))
    sabotage.victim(first)
    refused = shelfcast_process(*run, env={"SHELFCAST_RUN__LOCK_TIMEOUT": "0"})
    assert refused.returncode == 1
    assert "Another run is using" in refused.stderr
    listed = shelfcast("runs", "--out", published)
    assert (listed.returncode, listed.stdout.count("completed")) == (0, 1)
    second = start_shelfcast(*run, "--horizon", 3)
    assert "Waiting for it" in second.stderr.readline()
    sabotage.release()
    assert (finish(first).returncode, finish(second).returncode) == (0, 0)
    assert ask(published, "SELECT count(*) FROM forecasts") == [(18,)]
    assert ask(published, "SELECT status, count(*) FROM runs GROUP BY 1 ORDER BY 1") == [
        ("completed", 3),
        ("failed", 1),
    ]

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pandas as pd
import pytest

import forecasting
from tests.support.commands import finish, shelfcast, shelfcast_process, start_shelfcast
from tests.support.runs import (
    YESTERDAY,
    ask,
    assert_same_numbers,
    database,
    fingerprint,
    numbers,
    run_here,
    sales,
)

pytestmark = pytest.mark.slow


def imports_of(*arguments):
    done = shelfcast_process(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["schedule", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    assert imports_of(*arguments) & {"cyclopts", "numpy", "pydantic", "duckdb", "prefect", "sqlalchemy"} == {"cyclopts"}


def test_a_direct_run_needs_no_prefect(chain_url, tmp_path):
    assert imports_of("run", chain_url, "--direct", "--out", tmp_path) & {"duckdb", "prefect"} == {"duckdb"}


def test_two_workers_give_the_same_numbers_and_a_plain_log(chain_url, first_results, tmp_path):
    done = shelfcast_process("run", chain_url, "--direct", "--workers", 2, "--out", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Forecasting series: 6 of 6\n" in done.stdout
    assert f"forecast 6 series in 3 stores, 40 days on from {YESTERDAY}" in done.stdout
    assert done.stdout.endswith(f"{tmp_path / 'forecasts.duckdb'}\n")
    assert "\x1b" not in done.stdout
    assert_same_numbers(numbers(tmp_path), numbers(first_results))


def test_the_library_gives_the_same_forecasts(first_results):
    result, stored = forecasting.forecast(sales()), numbers(first_results)
    for name in ("forecasts", "totals"):
        frame = getattr(result, name)[stored[name].columns].sort_values(list(stored[name].columns), ignore_index=True)
        pd.testing.assert_frame_equal(frame, stored[name], check_dtype=False, rtol=1e-9)


def test_a_terminal_gets_a_bar(chain_url, tmp_path):
    screen, terminal = pty.openpty()
    process = start_shelfcast("run", chain_url, "--direct", "--out", tmp_path, stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as stream:
        while part := stream.read(4096):
            shown += part
    assert "Forecasting series" not in finish(process).stdout
    assert b"Forecasting series" in shown
    assert b"6/6" in shown


def test_the_summary_gives_the_holdouts_error_beside_the_naive_one(chain_url, tmp_path):
    summary = run_here(chain_url, tmp_path)
    held = numbers(tmp_path)["holdout"]
    ours, naive = ((held.actual - held[name]).abs().sum() / held.actual.sum() for name in ("forecast", "naive"))
    assert f'{ours:.1%} of sales on the last 40 days, held out; "same day last week" by {naive:.1%}' in str(summary)
    assert "not measured" in str(run_here(chain_url, tmp_path, holdout=0))


def test_fallbacks_are_counted_by_reason(tmp_path):
    frame = pd.concat([sales(), sales(groups=("unsold",)).assign(quantity=0)])
    summary = run_here(database(tmp_path / "sales.duckdb", frame), tmp_path)
    [(reason,)] = ask(tmp_path, "SELECT DISTINCT fallback_reason FROM series WHERE product_group = 'unsold'")
    assert f"Fallbacks  3 series (007 / unsold, north / unsold and 1 more): {reason}\n" in str(summary)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--store", "nort"], "north"),
        (["--as-of", "1999-01-01"], "1999-01-01"),
        (["--country", "Atlantis"], "Atlantis"),
    ],
)
def test_bad_input_is_named_recorded_and_changes_no_forecast(published, chain_url, arguments, words):
    before = fingerprint(published / "forecasts.duckdb")
    done = shelfcast("run", chain_url, "--direct", "--out", published, *arguments)
    assert done.returncode == 2
    assert words in done.stderr
    assert fingerprint(published / "forecasts.duckdb") == before
    _, newest, first = shelfcast("runs", "--out", published).stdout.splitlines()
    assert " failed " in newest
    assert words in newest
    assert first.split()[-4:] == ["completed", "6", "6", "everything"]


@pytest.mark.parametrize("name", ["taken", "why?"])
def test_a_results_folder_that_cannot_work_is_named(chain_url, tmp_path, name):
    (tmp_path / "taken").touch()
    done = shelfcast("run", chain_url, "--direct", "--out", tmp_path / name)
    assert done.returncode == 2
    assert "Choose another with --out" in done.stderr


def test_the_stored_settings_hold_no_secret(chain_url, tmp_path):
    run_here(chain_url, tmp_path, notify={"webhook": "http://127.0.0.1/s3cret", "on": []}, horizon=9)
    [(stored,)] = ask(tmp_path, "SELECT settings FROM runs")
    assert json.loads(stored)["horizon"] == 9
    assert "s3cret" not in stored


def test_the_page_is_rebuilt_and_its_failure_does_not_stop_the_publishing(published, chain_url):
    (published / "report").write_text("someone's file")
    summary = run_here(chain_url, published, horizon=7, report={"nightly": True})
    assert (summary.page, summary.notes[-1].kind) == (None, "page_failed")
    assert ask(published, "SELECT count(*) FROM forecasts") == [(42,)]
    (published / "report").unlink()
    assert run_here(chain_url, published, report={"nightly": True}).page == published / "report" / "index.html"


def test_a_module_in_the_working_folder_does_not_reach_the_workers(chain_url, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit(3)")
    assert subprocess.run([sys.executable, "-c", "import numpy"], cwd=tmp_path).returncode == 3
    assert shelfcast_process("run", chain_url, "--direct", "--store", "007", cwd=tmp_path).returncode == 0
    assert ask(tmp_path / "results", "SELECT count(*) FROM series") == [(2,)]

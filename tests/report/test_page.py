"""Writing the report's folder."""

import errno
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from forecasting.report.page import write_report
from forecasting.report.web.addresses import store_page
from forecasting.report.web.site import Site
from forecasting.settings.report import ReportSettings
from tests.support import runs
from tests.support.commands import shelfcast

KILLED_AT = """
import os, pathlib, sys
from forecasting.flows.cli import invoke
method, name = sys.argv[2:]
real = getattr(pathlib.Path, method)
def fatal(path, *more, **named):
    return os.kill(os.getpid(), 9) if path.name.startswith(name) else real(path, *more, **named)
setattr(pathlib.Path, method, fatal)
invoke(["report", "--out", sys.argv[1]])
"""


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_link_leads_to_a_file_in_the_report_and_every_page_has_one(report):
    pages = set(report.rglob("*.html"))
    links = {
        (page.parent / link).resolve()
        for page in pages
        for link in re.findall(r'(?:href|src)="(?!#|data:)([^"]*)"', page.read_text(encoding="utf-8"))
    }
    assert len(pages) == 1 + 4 + 12
    assert pages <= links
    assert all(link.is_file() and link.is_relative_to(report) for link in links)


def test_a_report_that_fails_leaves_the_last_one_whole(results, monkeypatch):
    before = contents(write_report(results, ReportSettings()).parent)

    def full_disk(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Site, "series_html", full_disk)
    done = shelfcast("report", "--out", results)
    assert done.returncode == 1
    assert "No space left on device. Any earlier report is as it was." in done.stderr
    assert contents(results / "report") == before
    assert [path.name for path in results.iterdir() if path.is_dir()] == ["report"]


@pytest.mark.slow
@pytest.mark.parametrize("moment", [("write_text", "milk"), ("rename", ".report.new")])
def test_a_report_that_is_killed_loses_nothing_and_needs_no_repair(results, moment):
    before = contents(write_report(results, ReportSettings()).parent)
    assert subprocess.run([sys.executable, "-c", KILLED_AT, results, *moment]).returncode == -signal.SIGKILL
    assert contents(results / ("report" if moment[0] == "write_text" else ".report.old")) == before
    assert contents(write_report(results, ReportSettings()).parent) == before
    assert [path.name for path in results.iterdir() if path.is_dir()] == ["report"]


def test_a_folder_of_the_users_own_is_not_replaced(results):
    (results / "report").mkdir()
    (results / "report" / "index.html").write_text("mine")
    done = shelfcast("report", "--out", results)
    assert (done.returncode, (results / "report" / "index.html").read_text()) == (2, "mine")
    assert "Move it away" in done.stderr


def test_a_rerun_rewrites_its_own_store_and_gives_what_a_new_report_would(published, tmp_path):
    folder = write_report(published, ReportSettings()).parent
    before = {store: (folder / store_page(store)).stat().st_ino for store in runs.STORES}
    url = runs.database(tmp_path / "more.duckdb", runs.sales().assign(quantity=lambda frame: 2 * frame.quantity))
    runs.run_here(url, published, stores=("north",), report={"nightly": True})
    assert [store for store in before if (folder / store_page(store)).stat().st_ino != before[store]] == ["north"]
    nightly = contents(folder)
    assert contents(write_report(published, ReportSettings(), afresh=True).parent) == nightly


def test_a_kept_run_gets_a_folder_of_its_own(results):
    [(run_id,)] = runs.ask(results, "SELECT run_id FROM runs")
    done = shelfcast("report", "--out", results, "--run", run_id)
    assert done.stdout == f"Open {(results / f'report-{run_id}' / 'index.html').as_uri()}\n"
    assert not (results / "report").exists()


@pytest.mark.parametrize("command", [["report"], ["show"], ["export", "x.csv"]])
def test_a_folder_without_results_is_named_and_not_made(tmp_path, command):
    done = shelfcast(*command, "--out", tmp_path / "typo")
    assert done.returncode == 2
    assert "typo holds no forecasts" in done.stderr
    assert not (tmp_path / "typo").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("days", "horizon"), [(2, 1), (120, 40)])
def test_series_with_next_to_nothing_in_them_get_pages_sheets_and_lines(page, tmp_path, days, horizon):
    frame = runs.sales(("open", "shut"), ("zero", "same", "once", "refunds"), days=days)
    first, last = frame.date == frame.date.min(), frame.date == frame.date.max()
    frame["quantity"] = np.select([frame.product_group == name for name in ("zero", "same", "once")], [0, 5, last], -1)
    url = runs.database(tmp_path / "sales.duckdb", frame[first | (frame.store == "open")])
    runs.run_here(url, tmp_path, horizon=horizon, source={"url": url, "frequency": "day"})
    commands = [
        shelfcast(*words, "--out", tmp_path) for words in (["report"], ["show"], ["export", tmp_path / "a.xlsx"])
    ]
    assert [done.stderr for done in commands] == [""] * 3
    pages = list((tmp_path / "report").rglob("*.html"))
    assert len(pages) == 1 + 2 + 8
    for path in pages:
        page.open(path)
        assert not re.search(r"\b(None|nan|NaN|inf)\b", page.inner_text("body"))

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support.commands import shelfcast
from tests.support.today import TODAY


@pytest.fixture
def results(troubled_results, tmp_path):
    """A copy to write into."""
    (tmp_path / "results").mkdir()
    for name in ("archive.duckdb", "forecasts.duckdb"):
        shutil.copy(troubled_results / name, tmp_path / "results")
    return tmp_path / "results"


@pytest.fixture(scope="session")
def report(troubled_results):
    done = shelfcast("report", "--out", troubled_results)
    assert done.returncode == 0, done.stderr
    return troubled_results / "report"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """A browser on the tests' date, in which no script may fail and nothing but files may be asked for."""
    faults = []
    with browser.new_context(offline=True, timezone_id="UTC") as context:
        context.set_default_timeout(120_000)
        context.clock.set_fixed_time(f"{TODAY}T09:00:00Z")
        tab = context.new_page()
        tab.on("pageerror", faults.append)
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
        tab.on("requestfailed", lambda request: "ABORTED" in request.failure or faults.append(request.url))
        tab.open = lambda path: tab.goto(Path(path).as_uri())
        yield tab
    assert faults == []

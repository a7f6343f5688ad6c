"""Fixtures that the tests of the warehouse and of the flows share."""

import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support import runs, troubled
from tests.support.sabotage import Sabotage


@pytest.fixture(scope="session")
def chain_url(tmp_path_factory):
    return runs.database(tmp_path_factory.mktemp("chain") / "sales.duckdb")


@pytest.fixture(scope="session")
def first_results(chain_url, tmp_path_factory):
    """The results of one run on the whole chain, to be read only."""
    out = tmp_path_factory.mktemp("first") / "results"
    runs.run_here(chain_url, out)
    return out


@pytest.fixture
def published(first_results, tmp_path):
    return shutil.copytree(first_results, tmp_path / "it's [a] result")


@pytest.fixture
def sabotage(tmp_path):
    planted = Sabotage(tmp_path)
    yield planted
    planted.release()


@pytest.fixture
def webhook():
    """A server that notes what is posted to its `url`, and answers with its `statuses` in turn, then 200."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(server.statuses.pop(0) if server.statuses else 200)
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.posts, server.statuses, server.url = [], [], f"http://127.0.0.1:{server.server_port}/hook/s3cret"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def troubled_results(tmp_path_factory):
    """The results of a chain in which something is amiss in most series. The databases are to be read only."""
    folder = tmp_path_factory.mktemp("troubled")
    runs.run_here(runs.database(folder / "sales.duckdb", troubled.troubled_sales()), folder, **troubled.SETTINGS)
    return folder

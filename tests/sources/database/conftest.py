from contextlib import ExitStack
from uuid import uuid4

import pytest

from tests.support import servers
from tests.support.sources import Database


@pytest.fixture(scope="package")
def server_of():
    """Each kind of server is started when a test first needs it."""
    running = {}

    def server(kind):
        if kind not in running:
            try:
                running[kind] = stack.enter_context(getattr(servers, kind)())
            except servers.NotInstalledError as error:
                pytest.skip(str(error))
        return running[kind]

    with ExitStack() as stack:
        yield server


@pytest.fixture(params=["postgres", "mariadb", "duckdb", "sqlite"])
def database(request, server_of, tmp_path):
    """An empty database of each kind."""
    kind = request.param
    if kind in ("duckdb", "sqlite"):
        return Database(kind, f"{kind}:///{tmp_path}/shop.db")
    server, name = server_of(kind), f"shop_{uuid4().hex}"
    with server.engine().connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return Database(kind, server.url_of(name))

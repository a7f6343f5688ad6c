"""PostgreSQL and MariaDB servers of our own, each in a temporary folder and on a free loopback port.

Their clocks are set to Tokyo, which shows up any code that takes a server to be in UTC.
"""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import sqlalchemy as sa

from .commands import PATIENCE, free_port, wait_for

USER, PASSWORD = "shop", "s3cret-Pa55"


class NotInstalledError(Exception):
    pass


@dataclass
class Server:
    folder: Path
    scheme: str
    database: str
    port: int = field(default_factory=free_port)
    command: list = field(default_factory=list)
    stop_signal: int = signal.SIGTERM
    process: subprocess.Popen | None = None

    @property
    def url(self):
        return self.url_of(self.database)

    def url_of(self, database):
        return f"{self.scheme}://{USER}:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def engine(self, database=None):
        return sa.create_engine(
            self.url_of(database or self.database), poolclass=sa.NullPool, isolation_level="AUTOCOMMIT"
        )

    def start(self):
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, cwd=self.folder, **_unprivileged())
        wait_for(self._answers)

    def stop(self):
        if self.process:
            self.process.send_signal(self.stop_signal)
            self.process.wait(PATIENCE)

    def prepare(self, *command):
        done = subprocess.run(command, capture_output=True, text=True, cwd=self.folder, **_unprivileged())
        assert done.returncode == 0, done.stdout + done.stderr

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        try:
            self.engine().connect().close()
        except sa.exc.OperationalError:
            return False
        return True


@contextmanager
def postgres():
    places = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    initdb, binary = _program("initdb", places), _program("postgres", places)
    with _server("postgresql+psycopg", "postgres") as server:
        data = server.folder / "data"
        (server.folder / "password").write_text(PASSWORD)
        login = ("-U", USER, "--pwfile=password", "--auth=scram-sha-256")
        server.prepare(initdb, "-D", data, *login, "--encoding=UTF8", "--no-locale", "--no-sync")
        server.command = [binary, "-D", data, "-h", "127.0.0.1", "-p", str(server.port), "-k", "", "-F"]
        server.command += ["-c", "TimeZone=Asia/Tokyo"]
        server.stop_signal = signal.SIGINT  # does not wait for clients
        server.start()
        yield server


@contextmanager
def mariadb():
    install, binary = (_program(name, ["/usr/sbin"]) for name in ("mariadb-install-db", "mariadbd"))
    with _server("mariadb+pymysql", "mysql") as server:
        folder = server.folder
        common = ["--no-defaults", f"--datadir={folder}/data", f"--tmpdir={folder}", "--innodb-log-file-size=8M"]
        server.prepare(install, *common, "--skip-test-db")
        login = f"'{USER}'@'127.0.0.1' IDENTIFIED BY '{PASSWORD}'"
        (folder / "login.sql").write_text(f"GRANT ALL ON *.* TO {login} WITH GRANT OPTION;\n")
        network = ["--bind-address=127.0.0.1", f"--port={server.port}", f"--socket={folder}/socket"]
        options = [f"--init-file={folder}/login.sql", "--skip-name-resolve", "--character-set-server=utf8mb4"]
        server.command = [binary, *common, *network, *options, "--default-time-zone=+09:00"]
        server.start()
        yield server


@contextmanager
def _server(scheme, database):
    # Not under pytest's own folder, which another user cannot enter.
    with tempfile.TemporaryDirectory(prefix="shelfcast-server-") as name:
        if owner := _unprivileged():
            os.chown(name, owner["user"], owner["group"])
        server = Server(Path(name), scheme, database)
        try:
            yield server
        finally:
            server.stop()


def _program(name, places):
    if found := shutil.which(name, path=os.pathsep.join([*places, os.environ.get("PATH", "")])):
        return found
    raise NotInstalledError(f"{name} is not installed")


def _unprivileged():
    """Neither server runs as root."""
    if os.geteuid():
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

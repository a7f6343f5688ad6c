"""The Prefect server: the user's own, or a local one on loopback that lasts as long as the command."""

import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from forecasting.errors import InputError, ShelfcastError

from ..pool.children import start_child
from ..terminal import say

_HOST = "127.0.0.1"
_STARTUP_SECONDS = 600
_SHUTDOWN_SECONDS = 20
_DEFAULTS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",  # Prefect's log is in its UI; the terminal has ours
}


def set_prefect_defaults() -> None:
    """Prefect reads its settings as it is imported, so this comes first."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)


@contextmanager
def prefect_server(
    port: int | None = None, before_start: Callable[[], None] = lambda: None
) -> Iterator[subprocess.Popen[bytes] | None]:
    """Yields the local server's process, if one had to be started. With a `port`, that one has a page and schedules."""
    set_prefect_defaults()
    from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

    current = get_current_settings()
    if current.api.url:
        _check_reachable(current.api.url)
        yield None
        return
    before_start()
    with _local_server(Path(current.home), port) as (process, url), temporary_settings({PREFECT_API_URL: url}):
        try:
            yield process
        finally:
            if process.poll() is None:
                _deliver_backlog()


def _deliver_backlog() -> None:
    """Prefect sends logs and task states in the background, and would go on trying long after the server has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for sender in (APILogWorker, EventsWorker):
        sender.drain_all(timeout=_SHUTDOWN_SECONDS)


def _check_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        trouble = client.api_healthcheck()
    if trouble:
        raise ShelfcastError(
            f"The Prefect server at {url} does not answer ({trouble}). Start it, or unset PREFECT_API_URL. "
            "`shelfcast run --direct` needs no server."
        )


@contextmanager
def _local_server(home: Path, port: int | None) -> Iterator[tuple[subprocess.Popen[bytes], str]]:
    """Prefect's own temporary server would outlive a killed run, and prints tracebacks as it stops."""
    home.mkdir(parents=True, exist_ok=True)
    for name in ("no_proxy", "NO_PROXY"):  # a proxy could not reach it
        os.environ[name] = ",".join(filter(None, [os.environ.get(name) or os.environ.get(name.swapcase()), _HOST]))
    log = home / "shelfcast-server.log"
    with ExitStack() as stack:
        with FileLock(home / "shelfcast-server.lock"):  # two first starts would both create the server's tables
            number = _free_port(port or 0)
            url = f"http://{_HOST}:{number}/api"
            say("Starting a local Prefect server. The first start takes half a minute.")
            process = _start(number, url, log, full=port is not None)
            stack.callback(_stop, process)
            _wait_until_healthy(process, url, log)
        yield process, url


def _free_port(wanted: int) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_HOST, wanted))
        except OSError as error:
            raise InputError(
                f"Cannot start a Prefect server on port {wanted}: {error.strerror}. If one runs there already, "
                f"set PREFECT_API_URL=http://{_HOST}:{wanted}/api; else choose another schedule.port."
            ) from None
        return probe.getsockname()[1]


def _start(port: int, url: str, log: Path, full: bool) -> subprocess.Popen[bytes]:
    options = [] if full else ["--no-ui", "--no-scheduler", "--no-late-runs"]
    environment = os.environ | {"PREFECT_API_URL": url, "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"}
    with log.open("ab") as output:
        return start_child(
            *("prefect", "server", "start", "--host", _HOST, "--port", str(port), *options),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=environment,
        )


def _wait_until_healthy(process: subprocess.Popen[bytes], url: str, log: Path) -> None:
    import httpx

    deadline = time.monotonic() + _STARTUP_SECONDS
    with httpx.Client() as client:
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if client.get(f"{url}/health").is_success:
                    return
            time.sleep(0.1)
    raise ShelfcastError(f"The local Prefect server did not start; see {log}. `shelfcast run --direct` needs none.")


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(_SHUTDOWN_SECONDS)
    process.kill()
    process.wait()

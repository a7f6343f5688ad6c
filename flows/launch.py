"""Starting one run from settings, through Prefect or directly."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from forecasting.settings import Settings

from .engine import direct_engine
from .failures import explained
from .notices import Notice, notify
from .request import WHOLE_CHAIN, Request
from .terminal import say, warnings_shown

if TYPE_CHECKING:
    from .summary import Summary


def launch(settings: Settings, request: Request = WHOLE_CHAIN, direct: bool = False) -> "Summary":
    """Prints the progress and the summary, and sends the notices that the settings ask for."""
    return _directly(settings, request) if direct else _through_prefect(settings, request)


def _directly(settings: Settings, request: Request) -> "Summary":
    with _notifying_of_failure(settings), direct_engine(settings.run) as engine:
        from .job import run_job  # the first worker loads meanwhile

        summary = run_job(settings, request, engine)
    say(str(summary))
    notify(settings, Notice.of(summary), through_prefect=False)
    return summary


def _through_prefect(settings: Settings, request: Request) -> "Summary":
    from .orchestration.server import prefect_server

    with ExitStack() as stack:
        with _notifying_of_failure(settings), warnings_shown("forecasting"):
            stack.enter_context(prefect_server(before_start=lambda: _reach_source(settings)))
        from .nightly import run_flow  # Prefect reads its settings as it is imported

        return run_flow(settings, request)


def _reach_source(settings: Settings) -> None:
    """A mistyped source or password is named at once, and not after a server has taken its time to start."""
    if not settings.notify.block:  # which needs the server to report the failure
        from forecasting.sources.reaching import reach

        reach(settings.source)


@contextmanager
def _notifying_of_failure(settings: Settings) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        notify(settings, Notice("failure", explained(error)), through_prefect=False)
        raise

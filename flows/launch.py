"""Starting one run from settings, through Prefect or directly."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from forecasting.errors import InputError, ShelfcastError
from forecasting.settings import Settings
from forecasting.settings.loading import load_settings, salvage_settings
from forecasting.warehouse.runs import Run

from .attempt import attempt, report_failure
from .engine import direct_engine
from .notices import Notice, notify
from .request import WHOLE_CHAIN, Request
from .terminal import say, warnings_shown

if TYPE_CHECKING:
    from .summary import Summary


def settings_of_run(config: Path | None, flags: Mapping[str, Any]) -> Settings:
    """A run that cannot read its settings has failed too, and says so to whom it still can."""
    try:
        return load_settings(config, flags)
    except InputError as error:
        salvaged = salvage_settings(config, flags, ("out", "notify"))
        if "out" in salvaged.model_fields_set:
            report_failure(Run(salvaged), str(error))
        else:  # the usual folder may be another chain's
            notify(salvaged, Notice("failure", str(error)))
        raise


def launch(settings: Settings, request: Request = WHOLE_CHAIN, direct: bool = False) -> "Summary":
    """Prints the progress and the summary, and sends the notices that the settings ask for."""
    return _directly(settings, request) if direct else _through_prefect(settings, request)


def _directly(settings: Settings, request: Request) -> "Summary":
    with attempt(settings, request) as run, direct_engine(settings.run) as engine:
        from .job import run_job  # the first worker loads meanwhile

        summary = run_job(settings, request, engine, run)
    notify(settings, Notice.of(summary))
    say(str(summary))
    if summary.export_failure:
        raise ShelfcastError(summary.export_failure)
    return summary


def _through_prefect(settings: Settings, request: Request) -> "Summary":
    from .orchestration.server import prefect_server

    with ExitStack() as stack:
        with attempt(settings, request), warnings_shown("forecasting"):
            stack.enter_context(prefect_server(before_start=lambda: _reach_source(settings)))
            from .nightly import run_flow  # Prefect reads its settings as it is imported

        return run_flow(settings, request)


def _reach_source(settings: Settings) -> None:
    """A mistyped source or password is named at once, and not after a server has taken its time to start."""
    if not settings.notify.block:  # which needs the server to report the failure
        from forecasting.sources.reaching import reach

        reach(settings.source)

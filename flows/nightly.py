"""The Prefect flow."""

from contextvars import ContextVar
from datetime import date
from pathlib import Path
from textwrap import indent
from typing import Any

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas.objects import FlowRun, State
from prefect.states import Completed, Failed

from forecasting.errors import InputError, ShelfcastError
from forecasting.settings import Settings
from forecasting.settings.loading import load_settings

from .failures import explained
from .job import run_job
from .notices import Notice, notify
from .request import Request
from .summary import Summary
from .tasks import Parcel, prefect_engine
from .terminal import complain, say

# Flow parameters are stored and shown by the server, so settings, which may hold a password, are not among them.
_given: ContextVar[Settings | None] = ContextVar("settings", default=None)


def _settings(config: str | None) -> Settings:
    return _given.get() or load_settings(Path(config) if config else None, {})


def _report_crash(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """A run that is killed cannot say so; the process that serves the schedule calls this."""
    notice = Notice("failure", f"The run crashed. {state.message}")
    notify(_settings(flow_run.parameters.get("config")), notice, through_prefect=True)


@flow(name="shelfcast", persist_result=False, on_crashed=[_report_crash])
def nightly(
    config: str | None = None,
    as_of: date | None = None,
    stores: list[str] | None = None,
    groups: list[str] | None = None,
) -> State[Any]:
    """Forecast every store and product group, or those that are named, and publish the results."""
    settings = None
    try:
        settings = _settings(config)
        with prefect_engine(settings.run) as engine:
            summary = run_job(settings, Request(as_of, tuple(stores or ()), tuple(groups or ())), engine)
    except Exception as error:
        reason = explained(error)
        if _given.get() is None:
            complain(reason)
        _announce(settings, Notice("failure", reason))
        return Failed(message=reason, data=(InputError if isinstance(error, InputError) else ShelfcastError)(reason))
    say(str(summary))
    _announce(settings, Notice.of(summary))
    return Completed(message=f"Run {summary.run_id}", data=Parcel(summary))


def run_flow(settings: Settings, request: Request) -> Summary:
    token = _given.set(settings)
    try:
        state = nightly(None, request.as_of, list(request.stores), list(request.groups), return_state=True)
    finally:
        _given.reset(token)
    outcome: Any = state.result()
    return outcome.take()


def _announce(settings: Settings | None, notice: Notice) -> None:
    if settings is not None:
        notify(settings, notice, through_prefect=True)
    get_run_logger().info("%s", notice.body)
    try:
        # As a block of code, in which the names of stores and groups stay text.
        create_markdown_artifact(indent(notice.body, "    "), key="shelfcast-summary", description=notice.event)
    except Exception as error:
        complain(f"The Prefect server did not take the summary. {explained(error)}")

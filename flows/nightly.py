"""The Prefect flow."""

import json
import os
from contextlib import suppress
from contextvars import ContextVar
from datetime import date
from pathlib import Path
from textwrap import indent
from typing import Any

from prefect import flow, get_client, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
from prefect.client.schemas.objects import FlowRun, State
from prefect.states import Completed, Failed

from forecasting.errors import InputError, ShelfcastError
from forecasting.settings import Settings
from forecasting.settings.loading import load_settings, settings_from
from forecasting.warehouse.runs import Run
from forecasting.warehouse.unfinished import leave_crash

from .attempt import attempt, report_failure
from .failures import explained, without_causes
from .job import run_job
from .notices import Notice, notify
from .orchestration.tasks import Parcel, prefect_engine
from .request import Request
from .summary import Summary
from .terminal import complain, say

# Flow parameters are stored and shown by the server, so settings, which may hold a password, are not among them.
_given: ContextVar[Settings | None] = ContextVar("settings", default=None)
_RECIPIENTS = "_SHELFCAST_RECIPIENTS"


def _report_crash(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """A run that is killed cannot say so; the process that serves the schedule calls this."""
    if not _has_announced(flow_run):
        settings = _recipients(flow_run.parameters.get("config"))
        reason = f"The run {'crashed' if state.is_crashed() else 'was cancelled'}. {state.message or ''}".strip()
        notify(settings, Notice("failure", reason), through_prefect=True)
        leave_crash(Run(settings), reason)


@flow(name="shelfcast", persist_result=False, on_crashed=[_report_crash], on_cancellation=[_report_crash])
def nightly(
    config: str | None = None,
    as_of: date | None = None,
    stores: list[str] | None = None,
    groups: list[str] | None = None,
) -> State[Any]:
    """Forecast every store and product group, or those that are named, and publish the results."""
    return _carry_out(config, Request(as_of, tuple(stores or ()), tuple(groups or ())))


def run_flow(settings: Settings, request: Request) -> Summary:
    token = _given.set(settings)
    try:
        state = nightly(None, request.as_of, list(request.stores), list(request.groups), return_state=True)
    finally:
        _given.reset(token)
    outcome: Any = state.result()
    return outcome.take()


def remember_recipients(settings: Settings) -> None:
    """So that a scheduled run can still report that its config has become unreadable."""
    chosen = settings.notify
    secret = {"webhook": chosen.webhook and chosen.webhook.get_secret_value()}
    os.environ[_RECIPIENTS] = json.dumps({"out": str(settings.out), "notify": chosen.model_dump() | secret})


def _carry_out(config: str | None, request: Request) -> State[Any]:
    try:
        settings = _reported_settings(config)
        with attempt(settings, request, _announce) as run, prefect_engine(settings.run) as engine:
            summary = run_job(settings, request, engine, run)
    except Exception as error:
        failure = without_causes(error)
        if _given.get() is None:
            complain(str(failure))
        return Failed(message=str(failure), data=failure)
    _announce(settings, Notice.of(summary))
    say(str(summary))
    if summary.export_failure:
        return Failed(message=summary.export_failure, data=ShelfcastError(summary.export_failure))
    return Completed(message=f"Run {summary.run_id}", data=Parcel(summary))


def _reported_settings(config: str | None) -> Settings:
    try:
        return _settings(config)
    except InputError as error:
        report_failure(Run(_recipients(config)), explained(error), _announce)
        raise


def _settings(config: str | None) -> Settings:
    return _given.get() or load_settings(Path(config) if config else None, {})


def _recipients(config: str | None) -> Settings:
    try:
        return _settings(config)
    except InputError:
        return settings_from(json.loads(os.environ.get(_RECIPIENTS, "{}")))


def _announce(settings: Settings, notice: Notice) -> None:
    notify(settings, notice, through_prefect=True)
    get_run_logger().info("%s", notice.body)
    try:
        # As a block of code, in which the names of stores and groups stay text.
        create_markdown_artifact(indent(notice.body, "    "), key="shelfcast-summary", description=notice.event)
    except Exception as error:
        complain(f"The Prefect server did not take the summary. {explained(error)}")


def _has_announced(flow_run: FlowRun) -> bool:
    """In doubt it has not: two notices are better than none."""
    with suppress(Exception), get_client(sync_client=True) as client:
        return bool(client.read_artifacts(flow_run_filter=FlowRunFilter(id=FlowRunFilterId(any_=[flow_run.id]))))
    return False

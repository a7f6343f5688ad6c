"""The main job: read the sales, forecast them batch by batch into the archive, and publish."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from forecasting.pipeline.batch import Batch
from forecasting.pipeline.plan import Plan, plan_run
from forecasting.pipeline.reruns import model_key, pack_model, plan_rerun
from forecasting.settings import Settings
from forecasting.sources.chain import Note
from forecasting.sources.opening import open_chain
from forecasting.warehouse.archive import Archive, open_archive
from forecasting.warehouse.chain_models import store_model, stored_model
from forecasting.warehouse.publishing import publish
from forecasting.warehouse.reading import open_results
from forecasting.warehouse.recording import begin_run, commit_run, record_failure
from forecasting.warehouse.runs import Run
from forecasting.warehouse.succession import check_fits, succession_notes
from forecasting.warehouse.unfinished import KILLED, enter_left_rows, under_way

from .engine import Engine
from .failures import explained, is_interrupt
from .notices import Notice, notify
from .pool.workers import Tables
from .request import Request
from .summary import EXPORT_FAILED, Summary, summarise
from .terminal import complain, progress, warnings_shown


def run_job(settings: Settings, request: Request, engine: Engine, run: Run | None = None) -> Summary:
    run = run or Run(settings, request.as_of, request.stores, request.groups)
    with open_archive(settings.out, settings.run.lock_timeout, complain, create=True) as archive:
        for run_id in enter_left_rows(archive, reporting=True):
            notify(settings, Notice("failure", f"Run {run_id} never ended. {KILLED}"), engine.through_prefect)
        with under_way(archive, run):
            try:
                with warnings_shown("forecasting"), ExitStack() as source:
                    plan = engine.step("read sales", lambda: _plan(source, archive, settings, request))
                    check_fits(archive, run, plan.chain)
                    _forecast(archive, run, plan, engine)
            except BaseException as error:
                record_failure(archive, run, explained(error))
                raise
            engine.step("publish", lambda: publish(archive, settings.alerts, amend=bool(run.selection)))
            summary = replace(summarise(archive, run), cluster=engine.cluster())
            if settings.export.url:  # under the lock, so that an earlier run's export cannot come last
                summary = summary.with_export(engine.step("export", lambda: _export(settings)))
    if settings.report.nightly:
        return summary.with_page(engine.step("write page", lambda: _rebuild_page(settings)))
    return summary


def _export(settings: Settings) -> str | Note:
    """What was written, or why nothing was: the forecasts are published either way."""
    from forecasting.warehouse.exporting import export_tables, in_words  # SQLAlchemy is slow to import

    try:
        with open_results(settings.out) as results:
            return in_words(export_tables(results, settings.export), settings.export)
    except Exception as error:
        if is_interrupt(error):
            raise
        return Note(EXPORT_FAILED, f"{explained(error)} `shelfcast export` with the same --config tries again.")


def _rebuild_page(settings: Settings) -> Path | Note:
    """The page, or why there is no new one: the forecasts are published either way."""
    from forecasting.report.page import write_report  # a run without a page need not wait for this import

    try:
        return write_report(settings.out, settings.report)
    except Exception as error:
        if is_interrupt(error):
            raise
        return Note("page_failed", f"The page is not up to date; `shelfcast report` tries again. {explained(error)}")


def _plan(source: ExitStack, archive: Archive, settings: Settings, request: Request) -> Plan:
    packed = stored_model(archive, model_key(settings, request.as_of)) if request.stores else None
    if packed and (plan := plan_rerun(source, packed, settings, request.as_of, request.stores, request.groups)):
        return plan
    chain = source.enter_context(open_chain(settings, request.as_of))
    return plan_run(chain, settings, request.stores, request.groups)


def _forecast(archive: Archive, run: Run, plan: Plan, engine: Engine) -> None:
    notes = list(plan.notes)

    def batches() -> Iterator[Batch]:
        for batch in plan.batches():
            notes.extend(batch.notes)
            yield batch

    def results() -> Iterator[Tables]:
        for tables in engine.forecast(batches(), run.id):
            yield tables
            advance(len(tables["series"]))

    with progress("Forecasting series", plan.series_count) as advance:
        begin_run(archive, results())
    if not plan.stored:
        store_model(archive, run, model_key(run.settings, run.as_of), pack_model(plan))
    notes += succession_notes(archive, run, plan.chain)
    commit_run(archive, run, plan.chain, plan.series_count, list(dict.fromkeys(notes)))

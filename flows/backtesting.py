"""A backtest from end to end: forecast from past origins, print the scores, and store them."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from datetime import date

from forecasting.backtest.design import Design, Scope, design_backtest
from forecasting.backtest.replay import Replayed, replay_orders
from forecasting.backtest.variants import Variant
from forecasting.pipeline.plan import Plan, plan_run
from forecasting.pipeline.supply import ChainSupply
from forecasting.report.backtest import backtest_sheet
from forecasting.report.replay_sheet import with_replay
from forecasting.settings import Settings
from forecasting.sources.chain import Chain, Note
from forecasting.sources.opening import open_chain
from forecasting.tables.rows import Block
from forecasting.warehouse.archive import open_archive
from forecasting.warehouse.backtests import record_backtest
from forecasting.warehouse.locking import BusyError
from forecasting.warehouse.publishing import publish
from forecasting.warehouse.scoresheet import Scores, Scoresheet, open_scoresheet

from .engine import Engine
from .failures import explained
from .pool.workers import Tables
from .terminal import complain, progress, say


def run_backtest(
    settings: Settings,
    variants: Sequence[Variant],
    scope: Scope,
    as_of: date | None,
    engine: Engine,
    quiet: bool = False,
) -> None:
    """The results folder is locked only to store the scores, so that a long backtest holds up no nightly run."""
    tell, warn = (_keep_quiet, _keep_quiet) if quiet else (say, complain)
    with open_chain(settings, as_of) as chain:
        design = design_backtest(chain, settings, scope)
        for variant in variants:  # a mistyped name, or a folder that cannot be written, must not cost the whole wait
            plan_run(chain, variant.settings, forecasts_only=True)
        with suppress(BusyError), open_archive(settings.out, create=True):
            pass
        for note in chain.notes:
            warn(note.message)
        with open_scoresheet(design) as sheet:
            _forecast(sheet, settings, variants, as_of, engine)
            scores = sheet.score()
            replayed = _replay(design, settings, variants, scope, as_of, warn)
            try:
                printed = with_replay(backtest_sheet(design, scores), replayed)
                for line in printed.lines(shutil.get_terminal_size((120, 24)).columns):
                    tell(line)
            finally:  # the reader of a pipe may have gone
                tell(_store(settings, design, variants, scores, replayed))


def _keep_quiet(text: str) -> None:
    pass


def _forecast(
    sheet: Scoresheet, settings: Settings, variants: Sequence[Variant], as_of: date | None, engine: Engine
) -> None:
    design = sheet.design

    def results(plan: Plan) -> Iterator[Tables]:
        for tables in engine.forecast(plan.batches(), "backtest"):
            yield tables
            advance(len(tables["series"]))

    count = len(variants) * sum(len(design.series_at(origin)) for origin in design.origins)
    with progress("Forecasting from past origins", count) as advance:
        for variant in variants:
            with _chain_of(variant.settings, design, settings, as_of) as chain:
                for origin in design.origins:
                    sheet.enter(variant.name, origin, results(design.plan(origin, chain, variant.settings)))


def _replay(
    design: Design,
    settings: Settings,
    variants: Sequence[Variant],
    scope: Scope,
    as_of: date | None,
    warn: Callable[[str], None],
) -> Replayed:
    rows: list[Block] = []
    notes: list[Note] = []
    for variant in variants if scope.replay != 0 and ChainSupply(design.chain, settings).given else ():
        try:
            with _chain_of(variant.settings, design, settings, as_of) as chain:
                replayed = replay_orders(design, chain, variant.settings, scope.replay, bool(scope.stores), warn)
        except Exception as error:  # the replay never costs the scores
            cause = explained(error)
            message = f"The replay of {variant.name} failed ({cause}). The scores stand; --replay 0 leaves it out."
            replayed = Replayed([], [Note("no_replay", message)])
        rows += [{**row, "variant": variant.name} for row in replayed.rows]
        notes += replayed.notes
    return Replayed(rows, list(dict.fromkeys(notes)))


def _chain_of(own: Settings, design: Design, settings: Settings, as_of: date | None) -> AbstractContextManager[Chain]:
    same = (own.drivers, own.calendar) == (settings.drivers, settings.calendar)
    return nullcontext(design.chain) if same else open_chain(own, as_of)


def _store(settings: Settings, design: Design, variants: Sequence[Variant], scores: Scores, replayed: Replayed) -> str:
    with open_archive(settings.out, settings.run.lock_timeout, complain, create=True) as archive:
        number = record_backtest(archive, design, variants, scores, replayed.rows, settings.archive.keep_backtests)
        if archive.has_completed_run():
            where = f"{publish(archive, settings.alerts, amend=True)}."
        else:
            where = f"{archive.path}. The first `shelfcast run` publishes it."
    return f"\nBacktest {number} is in the tables backtest* of {where}"

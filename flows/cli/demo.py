"""shelfcast demo"""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from ..terminal import say
from .options import Config, Workers

if TYPE_CHECKING:
    from forecasting.demo.samples import Sample
    from forecasting.settings import Settings

Data = Annotated[Literal["generated", "bakery"], Parameter(help="A generated chain, or a bakery's real sales.")]
Folder = Annotated[Path | None, Parameter(help="Where it all goes; shelfcast-demo/DATA if not given.", metavar="DIR")]

# A config or a variable may choose the method, but never turns the demo on real sales, results or webhooks.
_BESIDE_THE_METHOD = ("horizon", "holdout", "overrides", "run", "archive", "alerts")
_REPLAYED_DAYS = 28  # each three of them cost the demo one more forecast


def demo(
    *,
    data: Data = "generated",
    out: Folder = None,
    config: Config = None,
    workers: Workers = None,
    direct: Annotated[bool, Parameter(help="The same steps and numbers without Prefect.")] = False,
) -> None:
    """Make a sample chain, forecast it and say what to open."""
    from forecasting.demo.samples import write_sample
    from forecasting.report.snapshot import open_snapshot
    from forecasting.report.terminal.orders import replay_in_text
    from forecasting.settings import Method
    from forecasting.settings.loading import load_settings, settings_in

    from ..launch import launch
    from ..request import Request

    chosen = load_settings(config, {"run.workers": workers})
    sample = write_sample(data, out or Path("shelfcast-demo", data))
    own = settings_in(sample.config)
    say(f"{sample.description}\nIts database and config are in {sample.config.parent}.")
    settings = own.model_copy(update={key: getattr(chosen, key) for key in (*Method.model_fields, *_BESIDE_THE_METHOD)})
    if sample.store:
        _replay(settings, sample, sample.store)
    summary = launch(settings, Request(as_of=sample.last_day), direct)
    show = f"shelfcast show --config {shlex.quote(str(sample.config))}"
    if sample.store:
        with open_snapshot(settings.out) as snapshot:
            say("\n".join(replay_in_text(snapshot)))
        say(f"\nToday's order: {show} --store {shlex.quote(sample.store)}")
    else:
        say(f"\nThe coming week: {show}")
    say(f"Open {summary.page.as_uri()}" if summary.page else f"Open {settings.out / 'forecasts.duckdb'} in DuckDB.")


def _replay(settings: "Settings", sample: "Sample", store: str) -> None:
    """Of one store as if it were the only one, which is several times quicker. The run then publishes it."""
    from forecasting.backtest.design import Scope
    from forecasting.backtest.variants import Variant
    from forecasting.pipeline.process import process_batch
    from forecasting.settings.source import Filter

    from ..backtesting import run_backtest
    from ..engine import Engine

    say(f"Playing the last {_REPLAYED_DAYS} days of {store} again, with Shelfcast's orders and with a simple rule's.")
    only = Filter(column=str(settings.source.columns.store), keep=(store,))
    alone = settings.model_copy(update={"source": settings.source.model_copy(update={"filters": (only,)})})
    here = Engine(lambda batch, run_id: lambda: [process_batch(batch, run_id)], slots=1)
    scope = Scope(origins=1, replay=_REPLAYED_DAYS)
    run_backtest(alone, [Variant(alone.model, alone)], scope, sample.last_day, here, quiet=True)

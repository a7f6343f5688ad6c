"""shelfcast demo"""

import shlex
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from ..terminal import say
from .options import Config, Workers

Data = Annotated[Literal["generated", "bakery"], Parameter(help="A generated chain, or a bakery's real sales.")]
Folder = Annotated[Path | None, Parameter(help="Where it all goes; shelfcast-demo/DATA if not given.", metavar="DIR")]

# A config or a variable may choose the method, but never turns the demo on real sales, results or webhooks.
_BESIDE_THE_METHOD = ("horizon", "holdout", "overrides", "run", "archive", "alerts")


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
    from forecasting.settings import Method
    from forecasting.settings.loading import load_settings, settings_in

    from ..launch import launch
    from ..request import Request

    chosen = load_settings(config, {"run.workers": workers})
    sample = write_sample(data, out or Path("shelfcast-demo", data))
    own = settings_in(sample.config)
    say(f"{sample.description}\nIts database and config are in {sample.config.parent}.")
    settings = own.model_copy(update={key: getattr(chosen, key) for key in (*Method.model_fields, *_BESIDE_THE_METHOD)})
    summary = launch(settings, Request(as_of=sample.last_day), direct)
    say(f"\nThe coming week: shelfcast show --config {shlex.quote(str(sample.config))}")
    say(f"Open {summary.page.as_uri()}" if summary.page else f"Open {settings.out / 'forecasts.duckdb'} in DuckDB.")

"""shelfcast run"""

from typing import Annotated

from cyclopts import Parameter

from .asking import asking_once
from .options import Articles, AsOf, Config, Country, Groups, Horizon, Out, Source, Stores, Workers
from .source_flags import NO_FLAGS, SourceFlags


def run(
    source: Source = None,
    /,
    *,
    config: Config = None,
    articles: Articles = None,
    out: Out = None,
    as_of: AsOf = None,
    store: Stores = None,
    group: Groups = None,
    horizon: Horizon = None,
    country: Country = None,
    workers: Workers = None,
    direct: Annotated[bool, Parameter(help="The same steps and numbers without Prefect, in seconds.")] = False,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    from ..launch import launch, settings_of_run
    from ..request import Request

    flags = {
        "source.url": source,
        "articles": articles,
        "out": out,
        "horizon": horizon,
        "calendar.country": country,
        "run.workers": workers,
    }
    flags = reading.over(flags)
    with asking_once(config, flags):
        launch(settings_of_run(config, flags), Request(as_of, tuple(store or ()), tuple(group or ())), direct)

"""shelfcast schedule"""

import os
from typing import Annotated

from cyclopts import Parameter

from .options import Articles, Config, Out, Source
from .source_flags import NO_FLAGS, SourceFlags


def schedule(
    source: Source = None,
    /,
    *,
    config: Config = None,
    articles: Articles = None,
    out: Out = None,
    cron: Annotated[str | None, Parameter(help='When to run; by default "0 3 * * *".', metavar="TIME")] = None,
    timezone: Annotated[str | None, Parameter(help="The zone of that time, as Europe/Berlin.", metavar="ZONE")] = None,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    from forecasting.settings.loading import as_variables, load_settings
    from forecasting.sources.reaching import location_of

    from ..orchestration.server import set_prefect_defaults

    flags = {
        "source.url": source,
        "articles": articles,
        "out": out,
        "schedule.cron": cron,
        "schedule.timezone": timezone,
    }
    flags = reading.over(flags)
    settings = load_settings(config, flags)
    location = location_of(settings.source)
    # The flags reach each run through its environment, which the server never sees.
    os.environ.update(as_variables(reading.over({})))
    if source:
        os.environ["SHELFCAST_SOURCE__URL"] = location
    if articles is not None:
        os.environ["SHELFCAST_ARTICLES"] = str(articles)
    if out or config is None:
        os.environ["SHELFCAST_OUT"] = str(settings.out)
    set_prefect_defaults()
    from ..orchestration.serving import serve_nightly

    serve_nightly(settings, config)

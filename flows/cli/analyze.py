"""shelfcast analyze"""

import shutil
import sys
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, validators

from forecasting.errors import InputError

from ..terminal import say
from .asking import asking_once
from .options import Articles, AsOf, Config, Country, Horizon, Out, Source
from .source_flags import NO_FLAGS, SourceFlags

if TYPE_CHECKING:
    from forecasting.backtest.one_series import AnalyzedSeries
    from forecasting.settings import Settings

Store = Annotated[
    str | None, Parameter(help="The store, if there are several.", metavar="S", allow_leading_hyphen=True)
]
Group = Annotated[
    str | None, Parameter(help="The group, if there are several.", metavar="G", allow_leading_hyphen=True)
]
Holdout = Annotated[int | None, Parameter(help="How many last periods to compare the models on.", metavar="N")]
Period = Annotated[
    int | None,
    Parameter(
        help="The season of a file with no dates; 1 is none.", metavar="N", validator=validators.Number(gte=1, lte=1000)
    ),
]


def analyze(
    source: Source = None,
    /,
    *,
    config: Config = None,
    articles: Articles = None,
    out: Out = None,
    store: Store = None,
    group: Group = None,
    as_of: AsOf = None,
    horizon: Horizon = None,
    holdout: Holdout = None,
    country: Country = None,
    period: Period = None,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    from threadpoolctl import threadpool_limits

    from forecasting.report import classical
    from forecasting.settings.loading import load_settings

    flags = {
        "source.url": source,
        "articles": articles,
        "out": out,
        "horizon": horizon,
        "holdout": holdout,
        "calendar.country": country,
    }
    flags = reading.over(flags)
    settings = load_settings(config, flags)
    with asking_once(config, flags), threadpool_limits(1):
        sheet = classical.analyze(_series(settings, store, group, as_of, period))
    for line in sheet.lines(shutil.get_terminal_size().columns if sys.stdout.isatty() else 120):
        say(line)
    say(f"\nOpen {classical.write_page(sheet, settings.out).as_uri()}")


def _series(
    settings: "Settings", store: str | None, group: str | None, as_of: date | None, period: int | None
) -> "AnalyzedSeries":
    from forecasting.backtest.one_series import series_of_chain, series_of_values
    from forecasting.sources.bare_values import read_bare_values
    from forecasting.sources.opening import open_chain

    with ExitStack() as stack:
        try:
            chain = stack.enter_context(open_chain(settings, as_of))
        except InputError:
            if (bare := read_bare_values(settings.source)) is None:
                raise
        else:
            if period is not None:
                raise InputError("--period is for a file with no dates. This source's dates give its season.")
            return series_of_chain(chain, settings, store, group)
    if store or group or as_of:
        raise InputError("The file holds only numbers, so --store, --group and --as-of do not apply. Leave them out.")
    series = series_of_values(Path(settings.source.url or "").name, bare[0], period, settings)
    return replace(series, notes=(*bare[1], *series.notes))

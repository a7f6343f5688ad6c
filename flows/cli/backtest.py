"""shelfcast backtest"""

from typing import Annotated

from cyclopts import Parameter, validators

from .asking import asking_once
from .options import Articles, AsOf, Config, Country, Groups, Horizon, Out, Source, Stores, Workers
from .source_flags import NO_FLAGS, SourceFlags

_COUNT = Parameter(metavar="N", validator=validators.Number(gte=1))
_TEXTS = Parameter(json_list=False)

Origins = Annotated[int, _COUNT, Parameter(help="From how many past dates to forecast; 6 unless given.")]
Step = Annotated[
    int | None, _COUNT, Parameter(help="How far apart they lie; 30 days, 4 weeks or 1 month unless given.")
]
Models = Annotated[list[str] | None, _TEXTS, Parameter(help="A model to try; may be repeated.", metavar="M")]
Comparisons = Annotated[
    list[str] | None,
    _TEXTS,
    Parameter(help="Also try with this change, as in smoothing.window=10; may be repeated.", metavar="SETTING=VALUE"),
]
Unplanned = Annotated[
    list[str] | None,
    _TEXTS,
    Parameter(help="A driver that is not known ahead, such as weather; may be repeated.", metavar="DRIVER"),
]
Replay = Annotated[
    int | None,
    Parameter(
        help="How many of the last days, weeks or months of orders to play again; 56, 13 or 6 unless given.",
        metavar="N",
        validator=validators.Number(gte=0, lte=730),
    ),
]


def backtest(
    source: Source = None,
    /,
    *,
    config: Config = None,
    articles: Articles = None,
    out: Out = None,
    origins: Origins = 6,
    step: Step = None,
    model: Models = None,
    compare: Comparisons = None,
    unplanned: Unplanned = None,
    replay: Replay = None,
    as_of: AsOf = None,
    store: Stores = None,
    group: Groups = None,
    horizon: Horizon = None,
    country: Country = None,
    workers: Workers = None,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    from forecasting.backtest.design import Scope
    from forecasting.backtest.variants import list_variants
    from forecasting.settings.loading import load_settings

    from ..backtesting import run_backtest
    from ..engine import direct_engine

    flags = {
        "source.url": source,
        "articles": articles,
        "out": out,
        "horizon": horizon,
        "calendar.country": country,
        "run.workers": workers,
    }
    flags = reading.over(flags)
    settings = load_settings(config, flags)
    variants = list_variants(lambda changes: load_settings(config, {**flags, **changes}), model or (), compare or ())
    scope = Scope(origins, step, tuple(store or ()), tuple(group or ()), tuple(unplanned or ()), replay)
    with asking_once(config, flags), direct_engine(settings.run) as engine:
        run_backtest(settings, variants, scope, as_of, engine)

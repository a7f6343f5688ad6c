"""shelfcast show"""

import shutil
import sys
from typing import Annotated

from cyclopts import Parameter

from ..terminal import say
from .options import Config, Groups, KeptRun, Out, Stores

_NAMES = Parameter(json_list=False, allow_leading_hyphen=True)

ArticleNames = Annotated[
    list[str] | None, _NAMES, Parameter(help="Only this article, by code or name; may be repeated.", metavar="A")
]
Suppliers = Annotated[
    list[str] | None, _NAMES, Parameter(help="Only orders from this supplier; may be repeated.", metavar="S")
]


def show(
    *,
    config: Config = None,
    out: Out = None,
    store: Stores = None,
    group: Groups = None,
    article: ArticleNames = None,
    supplier: Suppliers = None,
    run: KeptRun = None,
) -> None:
    from forecasting import clock
    from forecasting.report.snapshot import open_snapshot
    from forecasting.report.terminal.articles import articles_in_full
    from forecasting.report.terminal.orders import orders_in_text
    from forecasting.report.terminal.week import week_in_text
    from forecasting.settings.loading import load_settings

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    folder, today = load_settings(config, {"out": out}).out, clock.today()
    with open_snapshot(folder, run, store or (), group or (), article or (), supplier or ()) as snapshot:
        if supplier:
            lines = orders_in_text(snapshot, today)
        else:
            lines = articles_in_full(snapshot, today) if article else week_in_text(snapshot, today, width)
        for line in lines:
            say(line)

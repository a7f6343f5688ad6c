"""shelfcast check"""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

from cyclopts import Parameter

from ..terminal import complain, say
from .asking import asking_once
from .options import Articles, AsOf, Config, Source
from .source_flags import NO_FLAGS, SourceFlags


def check(
    source: Source = None,
    /,
    *,
    csv: Annotated[bool, Parameter(help="Print only the daily table: date,store,product_group,quantity.")] = False,
    as_of: AsOf = None,
    config: Config = None,
    articles: Articles = None,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    """Say what was understood of a source, and what looks wrong."""
    from forecasting.settings.loading import load_settings
    from forecasting.sources.columns.questions import described
    from forecasting.sources.opening import build_chain, read_sales
    from forecasting.sources.survey.inspection import inspect
    from forecasting.sources.survey.overview import history_line, sales_lines, write_daily

    flags = reading.over({"source.url": source, "articles": articles})
    settings = load_settings(config, flags)
    with asking_once(config, flags), read_sales(settings.source, as_of, settings.articles) as sales:
        if csv:
            for note in sales.understood.notes:
                complain(described(note))
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8", newline="\n")
            write_daily(sales, as_of, sys.stdout)
            return
        seen = inspect(settings.source, sales, settings.articles)
        say("\n".join([*sales_lines(sales), *seen.lines]))
        chain, lines = build_chain(sales, settings, as_of)

        from forecasting.pipeline.plan import plan_run

        # Planning the run, short of any forecast, brings up all that the run itself would report.
        plan = plan_run(chain, settings, forecasts_only=True)
        notes = [*plan.notes, *seen.notes, *(note for batch in plan.batches() for note in batch.notes)]
        say("\n".join([*lines, history_line(chain, plan.series_count)]))
        say_doubts([described(note) for note in notes])


def say_doubts(messages: Sequence[str]) -> None:
    say("\nWhat looks wrong:" if messages else "\nNothing looks wrong.")
    for message in dict.fromkeys(messages):
        say(f"- {message}")

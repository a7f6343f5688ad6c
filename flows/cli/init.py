"""shelfcast init"""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from forecasting.errors import InputError

from ..terminal import say
from .asking import ask, asking_once, at_terminal
from .check import say_doubts
from .options import Articles, Out, Source
from .source_flags import NO_FLAGS, SourceFlags

if TYPE_CHECKING:
    from forecasting.settings import Settings
    from forecasting.sources.columns.questions import Answer
    from forecasting.sources.survey.discovery import Discovery

NewConfig = Annotated[Path, Parameter(help="The file to write; shelfcast.toml if not given.", metavar="FILE")]


def init(
    source: Source = None,
    /,
    *,
    config: NewConfig = Path("shelfcast.toml"),
    out: Out = None,
    articles: Articles = None,
    reading: SourceFlags = NO_FLAGS,
) -> None:
    """Look at a source and write a commented config for it."""
    from forecasting.settings.loading import load_settings
    from forecasting.settings.writing import PASSWORD_VARIABLE, config_text

    if config.exists():
        raise InputError(f"{config} exists, and is left as it is. Remove it, or name another file with --config.")
    if others := [name for name in reading.over({}) if not name.startswith("source.")]:
        raise InputError(f"init writes down the settings of the source, and not {others[0]}. Add that to the config.")
    flags = reading.over({"source.url": source, "out": out, "articles": articles})
    with asking_once(None, flags, lambda settings: [*(found := _discover(settings)).lines, *_doubts(found)]):
        if at_terminal():
            settings, found = _interview(lambda given: load_settings(None, {**flags, **given}))
        else:
            found = _discover(settings := load_settings(None, flags))
    folder = config.absolute().parent
    results = settings.out if "out" in settings.model_fields_set else folder / "results"
    text = config_text(found.source, results, folder, settings.articles if found.has_articles else None, found.sections)
    folder.mkdir(parents=True, exist_ok=True)
    with config.open("x", encoding="utf-8") as file:
        file.write(text)
    say("\n".join(found.lines))
    say_doubts(_doubts(found))
    say(f"\nWrote {config}. Name the country there, for its holidays.")
    if "stock" in found.sections and not settings.articles:
        say("For orders, set articles = true there. To go without, remove [stock] and the sections after it.")
    if "stock" in found.sections and "terms" not in found.sections:
        say("Orders need terms too: fill in [terms] there.")
    if found.source.password_env is None and f'password_env = "{PASSWORD_VARIABLE}"' in text:
        say(f"The password is not in it: export it as {PASSWORD_VARIABLE}.")
    if found.questions:
        say("To settle a doubt, remove the config, and run init again with the flags under that doubt.")
    say(f"Then: shelfcast run --config {shlex.quote(str(config))}")


def _discover(settings: "Settings") -> "Discovery":
    from forecasting.sources.survey.discovery import discover

    return discover(settings.source, settings.articles)


def _doubts(found: "Discovery") -> list[str]:
    from forecasting.sources.columns.questions import offered_as_flags

    return [doubt + offered_as_flags(found.questions.get(doubt, ())) for doubt in found.doubts]


def _interview(load: Callable[["Answer"], "Settings"]) -> tuple["Settings", "Discovery"]:
    """First the doubts that stop the reading, then those that do not, then whether to forecast articles."""
    from forecasting.sources.columns.questions import doubt_in
    from forecasting.sources.survey.asking import answered

    given: dict[str, Any] = {}
    asked: set[str] = set()
    while True:
        found = answered(_discover, load, given, lambda error: ask(doubt_in(str(error)), error.answers))
        questions = {doubt_in(message): answers for message, answers in found.questions.items()}
        if found.has_articles and "articles" not in load(given).model_fields_set:
            questions["The source has articles. Each can get a forecast of its own, and an order."] = (
                {"articles": True},
            )
        for doubt in [doubt for doubt in questions if doubt not in asked]:
            asked.add(doubt)
            if answer := ask(doubt, [{}, *questions[doubt]]):
                given |= answer
                break
        else:
            say()
            return load(given), found

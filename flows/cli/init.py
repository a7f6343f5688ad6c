"""shelfcast init"""

import shlex
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from forecasting.errors import InputError

from ..terminal import say
from .check import say_doubts
from .options import Out, Source

NewConfig = Annotated[Path, Parameter(help="The file to write; shelfcast.toml if not given.", metavar="FILE")]

_WITHOUT_CONFIG = (
    "No config was written. Until there is one, give a setting as a variable: "
    "source.columns.date is SHELFCAST_SOURCE__COLUMNS__DATE."
)


def init(
    source: Source = None,
    /,
    *,
    config: NewConfig = Path("shelfcast.toml"),
    out: Out = None,
) -> None:
    """Look at a source and write a commented config for it."""
    from forecasting.settings.loading import load_settings
    from forecasting.settings.writing import PASSWORD_VARIABLE, config_text
    from forecasting.sources.survey.discovery import discover

    if config.exists():
        raise InputError(f"{config} exists, and is left as it is. Remove it, or name another file with --config.")
    settings = load_settings(None, {"source.url": source, "out": out})
    try:
        found, lines, doubts = discover(settings.source)
    except InputError as error:
        if settings.source.url and " source." in str(error) and "SHELFCAST_" not in str(error):
            raise InputError(f"{error}\n{_WITHOUT_CONFIG}") from None
        raise
    folder = config.absolute().parent
    text = config_text(found, settings.out if "out" in settings.model_fields_set else folder / "results", folder)
    folder.mkdir(parents=True, exist_ok=True)
    with config.open("x", encoding="utf-8") as file:
        file.write(text)
    say("\n".join(lines))
    say_doubts(doubts)
    say(f"\nWrote {config}. Name the country there, for its holidays.")
    if found.password_env is None and f'password_env = "{PASSWORD_VARIABLE}"' in text:
        say(f"The password is not in it: export it as {PASSWORD_VARIABLE}.")
    say(f"Then: shelfcast run --config {shlex.quote(str(config))}")

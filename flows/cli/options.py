"""Arguments that several commands share."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, Token

from forecasting.errors import InputError


def _day(_: object, tokens: Sequence[Token]) -> date:
    try:
        return date.fromisoformat(tokens[0].value)
    except ValueError:
        raise InputError(f"--as-of takes a date such as 2025-01-31, and {tokens[0].value!r} is none.") from None


_DAY = Parameter(converter=_day)
_NAMES = Parameter(json_list=False, allow_leading_hyphen=True)

Source = Annotated[str | None, Parameter(help="A SQLAlchemy URL, or a file, folder or glob.")]
Config = Annotated[Path | None, Parameter(help="The config file.", metavar="FILE", env_var="SHELFCAST_CONFIG")]
Out = Annotated[Path | None, Parameter(help="The results folder.", metavar="DIR")]
AsOf = Annotated[date | None, _DAY, Parameter(help="The last day of sales to use, as 2025-01-31.", metavar="DATE")]
Articles = Annotated[bool | None, Parameter(help="Forecast every article too.", negative="--no-articles")]
Stores = Annotated[list[str] | None, _NAMES, Parameter(help="Only this store; may be repeated.", metavar="S")]
Groups = Annotated[list[str] | None, _NAMES, Parameter(help="Only this product group; may be repeated.", metavar="G")]
Horizon = Annotated[int | None, Parameter(help="How many days (or weeks, or months) to forecast.", metavar="N")]
Country = Annotated[str | None, Parameter(help="Whose public holidays apply, such as DE.", metavar="C")]
Workers = Annotated[int | None, Parameter(help="How many worker processes to use.", metavar="N")]
KeptRun = Annotated[str | None, Parameter(help="Read this kept run; `shelfcast runs` lists them.", metavar="RUN_ID")]

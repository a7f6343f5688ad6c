"""Where the sales and the drivers come from."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, ValidationInfo, model_validator

from .base import ConfigPath, Name, Section
from .files import FileFormat

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

_URL = re.compile(r"[A-Za-z][\w+.-]+:/")
_EMBEDDED_URL = re.compile(r"((?:sqlite|duckdb)(?:\+\w+)?:///)(?!:memory:|file:)([^?]+)(.*)")
# Greedy, and lenient about the scheme: a mistyped URL, or an @ in the password, must not give the password away.
_PASSWORD = re.compile(r"^([\w+.-]+(?::/+|//)[^:/@]*:|[^:/@\\]+:(?![/\\])).*@", re.DOTALL)
_SECRET_OPTION = re.compile(r"(?i)((?:password|passwd|pwd|secret|token)\w*(?:=|%3D))[^&;]*")


def without_password(location: str) -> str:
    return _PASSWORD.sub(r"\1***@", _SECRET_OPTION.sub(r"\1***", location))


def is_url(location: str) -> bool:
    return bool(_URL.match(location) or _PASSWORD.match(location))


class _Location(str):
    """The full text for whoever connects; no password for whoever prints the settings."""

    def __repr__(self) -> str:
        return repr(without_password(self))


def _beside_config(location: str, info: ValidationInfo) -> str:
    def absolute(path: str) -> str:
        return str(Path((info.context or {}).get("folder", Path()), Path(path).expanduser()).absolute())

    if embedded := _EMBEDDED_URL.fullmatch(location):
        return _Location(embedded[1] + absolute(embedded[2]) + embedded[3])
    return _Location(location if is_url(location) else absolute(location))


Location = Annotated[
    str,
    Field(min_length=1),
    BeforeValidator(lambda value: str(value) if isinstance(value, Path) else value),
    AfterValidator(_beside_config),
    PlainSerializer(without_password, return_type=str),
]
"""A SQLAlchemy URL, or a file, folder or glob."""


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone; use a name such as 'Europe/Berlin' or 'UTC'") from None
    return name


Zone = Annotated[str, AfterValidator(_known_zone)]


class TableSource(Section):
    """A table or a query in a database, or a file."""

    url: Location | None = None
    password_env: str | None = None
    table: str | None = None  # `schema.table` where the schema is not the default one
    query: str | None = None
    format: FileFormat = FileFormat()

    @model_validator(mode="after")
    def _table_or_query(self) -> Self:
        if self.table and self.query:
            raise ValueError("it has both a table and a query; keep one")
        return self

    @property
    def is_given(self) -> bool:
        return bool(self.url or self.table or self.query)


class KeyColumns(Section):
    """The source's own names. A column that is not named here is looked for under its usual names."""

    date: str | None = None
    store: str | None = None
    product_group: str | None = None
    article: str | None = None


class SalesColumns(KeyColumns):
    quantity: str | None = None
    price: str | None = None  # multiplies the quantity, to forecast revenue
    in_stock: str | None = None
    article_name: str | None = None
    unit: str | None = None


class Articles(Section):
    """The list of articles: the product group of each, its name and its unit."""

    table: str | None = None
    file: ConfigPath | None = None
    format: FileFormat = FileFormat()
    article: str | None = None
    product_group: str | None = None
    article_name: str | None = None
    unit: str | None = None

    @model_validator(mode="after")
    def _table_or_file(self) -> Self:
        if (self.table is None) == (self.file is None):
            raise ValueError("give either the table or the file that maps articles to groups")
        return self


class Filter(Section):
    column: str
    keep: tuple[bool | str, ...] = ()
    drop: tuple[bool | str, ...] = ()

    @model_validator(mode="after")
    def _keep_or_drop(self) -> Self:
        if bool(self.keep) == bool(self.drop):
            raise ValueError("list either the values to keep or the values to drop")
        return self


class SourceSettings(TableSource):
    columns: SalesColumns = SalesColumns()
    articles: Articles | None = None
    ungrouped: str = Field(default="(no group)", min_length=1)
    unit: Name | None = None  # of the quantities, where an article has none of its own
    filters: tuple[Filter, ...] = ()
    timezone: Zone | None = None
    store_timezones: dict[str, Zone] = {}  # noqa: RUF012
    timestamps_in: Zone | None = None  # the zone of timestamps stored without one, if not the store's own
    frequency: Literal["day", "week", "month"] | None = None
    week_ends: Weekday | None = None
    dated_by: Literal["first", "last"] | None = None
    stale_after_days: int = Field(default=2, ge=0)
    retries: int = Field(default=4, ge=0, le=10)
    timeout: float = Field(default=3600, ge=0, le=1_000_000)  # seconds that a query may take; 0 for no limit

    @model_validator(mode="after")
    def _zones_have_a_home(self) -> Self:
        if self.timezone is None and (self.timestamps_in or self.store_timezones):
            raise ValueError("timestamps_in and store_timezones need timezone, the zone of the chain's stores")
        return self


class DriverSource(TableSource):
    """Without a `url` of its own, the table or query is in the database of the sales."""

    columns: KeyColumns = KeyColumns()
    values: tuple[str, ...] = ()  # every numeric column when empty

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        if not self.is_given:
            raise ValueError("give the table, the query or the url (a file or a database) that holds the drivers")
        return self

"""How runs are carried out, scheduled and kept."""

from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field, SecretStr, field_validator

from .base import Section
from .source import Location


class RunSettings(Section):
    workers: int | None = Field(default=None, ge=1, le=1024)  # one a core when unset
    timeout: float = Field(default=43_200, gt=0, le=1e6)  # seconds; half a day, so the next night is never held up
    series_timeout: float = Field(default=60, gt=0)  # seconds
    lock_timeout: float = Field(default=600, ge=0)  # seconds to wait for another run in the same folder
    dask_scheduler: str | None = None


class ScheduleSettings(Section):
    cron: str = "0 3 * * *"
    timezone: str | None = None  # the machine's when unset
    port: int = Field(default=4200, ge=1, le=65535)  # of the local Prefect server

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError(f"there is no time zone {name!r}; give a name such as Europe/Berlin") from None


class NotifySettings(Section):
    webhook: SecretStr | None = None
    format: Literal["plain", "teams"] | None = None  # told from the webhook's address when unset
    block: str | None = Field(
        default=None, pattern=r"^[a-z0-9-]+/[a-z0-9-]+$"
    )  # a Prefect notification block: type/name
    on: tuple[Literal["failure", "stale_data", "success"], ...] = ("failure", "stale_data")

    @field_validator("webhook")
    @classmethod
    def _is_http(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None and not url.get_secret_value().startswith(("http://", "https://")):
            raise ValueError("it should start with https:// or http://")
        return url


class ExportSettings(Section):
    """The database that gets the results after every run."""

    url: Location | None = None
    password_env: str | None = None
    tables: tuple[str, ...] = ()  # those that managers use when empty


class ArchiveSettings(Section):
    keep_runs: int = Field(default=60, ge=1)  # whose forecasts and cover stay
    keep_detail: int = Field(default=5, ge=1)  # runs whose other tables stay too
    keep_articles: int = Field(default=3, ge=1)  # runs whose tables by article stay, the orders among them
    keep_backtests: int = Field(default=5, ge=1)

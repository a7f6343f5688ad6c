"""A run, and its row in the table runs. This imports nothing heavy, so a run has its name from the first moment."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from importlib.metadata import version
from secrets import token_hex
from typing import Any

from .. import clock
from ..redaction import redacted
from ..settings import Settings


@cache
def release() -> str:
    return version("shelfcast")


def utc_now() -> datetime:
    return clock.now().replace(tzinfo=None)


@dataclass(frozen=True)
class Run:
    settings: Settings
    as_of: date | None = None  # as it was asked for
    stores: Sequence[str] = ()
    groups: Sequence[str] = ()
    started_at: datetime = field(default_factory=utc_now)
    suffix: str = field(default_factory=lambda: token_hex(2))

    @property
    def id(self) -> str:
        return f"{self.started_at:%Y%m%d-%H%M%S}-{self.suffix}"

    @property
    def selection(self) -> str | None:
        names = {"stores": sorted({*self.stores}), "groups": sorted({*self.groups})}
        return json.dumps(names, ensure_ascii=False) if self.stores or self.groups else None

    def row(self, **outcome: Any) -> dict[str, Any]:
        return {
            "run_id": self.id,
            "as_of": self.as_of,
            "started_at": self.started_at,
            "finished_at": utc_now(),
            "selection": self.selection,
            "version": release(),
            "settings": self.settings.model_dump_json(),
        } | outcome

    def failed_row(self, reason: str) -> dict[str, Any]:
        return self.row(status="failed", kept="nothing", error=redacted(reason))

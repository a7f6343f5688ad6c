"""Holidays, events and closed days."""

from datetime import date
from typing import Self

from pydantic import model_validator

from .base import ConfigPath, Name, Scoped, Section
from .files import FileFormat


class Region(Section):
    country: str | None = None
    subdivision: str | None = None


class Period(Scoped):
    start: date
    end: date | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"it ends on {self.end}, before its start on {self.start}; swap the two")
        return self


class Event(Period):
    """Days whose effect is learnt from other days of the same name."""

    name: Name


class CalendarSettings(Region):
    stores: dict[str, Region] = {}  # noqa: RUF012
    events: tuple[Event, ...] = ()
    closed: tuple[Period, ...] = ()
    events_file: ConfigPath | None = None
    events_table: str | None = None  # in the database of the sales
    events_format: FileFormat = FileFormat()

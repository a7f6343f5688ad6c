"""What every kind of source hands on.

Sales arrive in the workspace as `staged`, a table or view of `date, date_clock, date_offset, store, product_group,
article, quantity, n_rows, n_empty`. A row stands for `n_rows` of the source, of which `n_empty` had no quantity.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...settings.files import FileFormat
from ..chain import Note


@dataclass(frozen=True)
class Understood:
    """How a source was read: for `check` to say, and for `init` to write down."""

    lines: tuple[str, ...]
    notes: tuple[Note, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # each role's header
    format: FileFormat = field(default_factory=FileFormat)
    settings: Mapping[str, object] = field(default_factory=dict)  # further keys of the source that were worked out


def local_day(zone: str, naive_zone: str | None) -> str:
    """SQL for the day in `zone`, an SQL expression, of a row with `date`, `date_clock` and `date_offset`."""
    naive = f"timezone({zone}, timezone({naive_zone}, date + date_clock))::DATE" if naive_zone else "date"
    return f"""CASE
        WHEN date_clock IS NULL THEN date
        WHEN date_offset IS NULL THEN {naive}
        ELSE timezone({zone}, timezone('UTC', date + date_clock - to_minutes(date_offset)))::DATE END"""

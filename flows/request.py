"""What one run is asked for, beyond the settings."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Request:
    as_of: date | None = None  # the source's last whole day when unset
    stores: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()


WHOLE_CHAIN = Request()

"""The one place that knows what time it is."""

import os
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

SHIFT = "_SHELFCAST_CLOCK_SHIFT"  # seconds; the tests set it, so that their commands run on the tests' own date


def now() -> datetime:
    return datetime.now(UTC) + timedelta(seconds=float(os.environ.get(SHIFT, 0)))


def today(zone: str | None = None) -> date:
    """In this machine's time zone, unless another is named."""
    return now().astimezone(ZoneInfo(zone) if zone else None).date()

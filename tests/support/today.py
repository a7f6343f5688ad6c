"""The date on which the tests run, whatever the machine's clock says."""

import os
from datetime import UTC, date, datetime, time

from forecasting import clock

TODAY = date(2026, 6, 17)
_START = datetime.combine(TODAY, time(9)).astimezone()


def set_clock():
    """For this process and every command that it starts. The clock runs on from there."""
    os.environ.setdefault(clock.SHIFT, str((_START - datetime.now(UTC)).total_seconds()))

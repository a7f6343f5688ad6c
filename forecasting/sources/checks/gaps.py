"""Stretches in which the whole chain has no rows, as when one month's export is missing."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Dates
from ...frequency import Frequency
from ...settings.calendar import Period
from ..chain import Note
from .remarks import some

_SHORTEST_DAYS = 7
_USUAL_SHARE = 0.6  # of periods with rows; below it, gaps are the way the shop sells


def gap_notes(dates: Dates, frequency: Frequency, closed: Sequence[Period]) -> tuple[Note, ...]:
    """`dates` are the distinct, ordered dates of the sales. Gaps that listed closures touch are known to the user."""
    if len(dates) < 2:
        return ()
    steps = np.diff(frequency.periods_after(dates[0], dates))
    if len(dates) < _USUAL_SHARE * (1 + steps.sum()):
        return ()
    first, last = frequency.spans(dates)
    before = np.flatnonzero((steps - 1) * frequency.days >= _SHORTEST_DAYS)
    gaps = [
        f"from {start} to {end}"
        for start, end in zip((last[before] + 1).tolist(), (first[before + 1] - 1).tolist(), strict=True)
        if not any(period.start <= end and (period.end or period.start) >= start for period in closed)
    ]
    if not gaps:
        return ()
    message = f"No store has any rows {some(gaps)}. Add the missing sales or, if all were shut, list it as closed."
    return (Note("gap_in_sales", message),)

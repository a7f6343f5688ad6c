"""Past errors flatter a forecast, because its season was fitted to the very days on which they were measured."""

import math

import numpy as np

from ..analysis.windows import YEARLY_FROM_DAYS
from ..task import Task

_PERIOD_DAYS = {7: 1.0, 52: 7.0}
_FITTED = 0.6  # how much of a slow error the season takes up, when one year is all that it sees
_SLOW_DAYS = 28  # a sum over so many days errs only slowly


def season_hindsight(task: Task, periods: int) -> float:
    """How many times further the sum of so many periods will miss than past ones seem to have. 1 for one day."""
    period_days = _PERIOD_DAYS.get(task.period, 365.25 / task.period)
    first = 0 if task.observed is None else int(np.argmax(task.observed))
    history = (len(task.values) - first) * period_days
    if task.pattern is None or history < YEARLY_FROM_DAYS:
        return 1.0

    def ratio(days: float) -> float:
        # The fit takes this share from the variance of past errors, and adds as much to that of coming ones.
        taken = _FITTED * math.sqrt(min(days / _SLOW_DAYS, 1)) * 365 / history
        return math.sqrt((1 + taken) / (1 - taken))

    return ratio(periods * period_days) / ratio(1)

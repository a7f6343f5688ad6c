"""Stock-outs in which a few articles of the group went on selling."""

import numpy as np

from ..analysis.local_means import runs, window_median
from ..arrays import Floats, Mask
from ..calendars.calendar import Calendar
from .closures import LONGEST_PAUSE_DAYS
from .zeros import nearly_always_sells

_TRICKLE = 0.15  # of a usual day
_RECOVERED = 0.45  # likewise
_LEAST_DAYS = 3
_BACK_DAYS = 2  # until sales have been back for so long, the fall may be lasting


def trickles(values: Floats, usable: Mask, calendar: Calendar) -> Mask:
    """Runs of days on which a steady seller sold next to nothing, and after which it sold as before."""
    result, days = np.zeros(len(values), dtype=bool), np.flatnonzero(usable)
    if len(days) < LONGEST_PAUSE_DAYS:
        return result
    faint = values[days] < _TRICKLE * values[days].max()
    if not (np.diff(runs(faint)) >= _LEAST_DAYS).any():  # most series end here, and need no medians
        return result
    usual = window_median(values, usable, LONGEST_PAUSE_DAYS)
    low = values < _TRICKLE * usual
    spells = runs(low[days])
    spells = spells[(spells[:, 1] - spells[:, 0] >= _LEAST_DAYS) & (spells[:, 1] + _BACK_DAYS <= len(days))]
    for start, stop in spells[spells[:, 0] > 0].tolist():
        spell, after = days[start:stop], days[stop : stop + _BACK_DAYS]
        other_years = np.concatenate([spell - 365, spell + 365])
        other_years = other_years[(other_years >= 0) & (other_years < len(values))]
        # What the calendar explains, or other years share, is how the group sells.
        seasonal = calendar.has_occasion[spell].mean() > 0.5 or low[other_years].sum() > len(spell) / 2
        result[spell] = not seasonal and values[after].mean() > _RECOVERED * usual[spell[0]]
    return result & (result.any() and nearly_always_sells(values[usable & ~result]))

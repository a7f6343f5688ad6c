"""What the trees know of a period when it is forecast.

The regression gives an offer one lift for all time. In truth some campaigns are deep and others shallow, so sales with
and without the offer are followed apart here, and the trees learn how the two and the plan bear on what comes.
"""

import numpy as np

from ...analysis.local_means import fading_sums
from ...arrays import Floats, Ints
from .view import Offer, View

_HALF_LIVES = np.array([34.0, 8.5, 2.0, 0.45])  # origin steps. Each mean is drawn towards the one before it
_BASE_MIX = np.array([0.35, 0.35, 0.3, 0.0])  # of those means, in the forecast that the trees start from
_PRIOR_STEPS = 1 / 7  # what the slower mean is worth beside a faster one
_WINDOWS = ((-4.0, 0.0), (-1.0, 0.0), (0.0, 0.4), (0.0, 3.0))  # origin steps around the period, for the plan
_FLOOR = 0.02  # of mean sales: a ratio to less is chance
REACH = {7: 40, 52: 13}  # the periods ahead that are learnt: the default horizon, which every run's calendar covers


def features_of(view: View, offer: Offer, origins: Ints, targets: Ints) -> tuple[Floats, Floats]:
    """A row for each origin and target, and the forecast that the trees correct. Later sales bear on neither."""
    factors, step = view.pattern.factors, view.timescales.origin_step
    # The regression's lift stays in, so that a deeper offer than ever, or a higher price, still counts in full.
    pattern, depth = factors["weekday"] * factors["event"] * factors["driver"], offer.depth[targets]
    on, off = _levels(view, offer, pattern, origins)
    same, other = off + depth * (on - off), on - depth * (on - off)
    floor = _FLOOR * (on[0] + off[0]) / 2 + 1e-12
    base = _BASE_MIX @ same + floor
    ratios = np.log((np.array([*same, *other[::2]]) + floor) / base)

    time, active = np.arange(len(offer.depth)), offer.depth > 0.5
    began = np.maximum.accumulate(np.where(np.append(True, active[1:] != active[:-1]), time, 0))[targets]
    age, seen = (targets - began + 1) * np.where(active[targets], 1, -1), np.maximum(origins - began, 0)
    rivals = view.store.driver_means[offer.name][targets]
    rows = [
        *ratios,
        factors["driver"][targets],
        depth,
        rivals,
        targets - origins,
        age,
        seen,
        *_plan(view, offer, origins, targets, step),
    ]
    return np.column_stack(rows), base * pattern[targets]


def _levels(view: View, offer: Offer, pattern: Floats, origins: Ints) -> tuple[Floats, Floats]:
    """Sales over the pattern, with the offer and without: half-lives by origins."""
    known, step = len(view.sales), view.timescales.origin_step
    sold, usual, depth = view.sales * view.observed, pattern[:known] * view.observed, offer.depth[:known]
    parts = np.array([[sold * share, usual * share] for share in (depth, 1 - depth)])
    sums = fading_sums(parts, _HALF_LIVES * step)[..., origins - 1]
    prior, levels = _PRIOR_STEPS * step, []
    level = sums[0, :, 0].sum(axis=0) / (sums[0, :, 1].sum(axis=0) + 1e-12)
    for faded in sums:
        level = (faded[:, 0] + prior * level) / (faded[:, 1] + prior)
        levels.append(level)
    on, off = np.swapaxes(levels, 0, 1)
    return on, off


def _plan(view: View, offer: Offer, origins: Ints, targets: Ints, step: int) -> list[Floats]:
    """The offer's mean depth in each window, as far as there is a plan."""
    calendar = view.store.calendar
    planned = calendar.frequency.spans(calendar.dates)[0].searchsorted(view.store.drivers_end[offer.name], "right")
    end = np.maximum(np.minimum(origins + REACH[calendar.frequency.season], planned), targets + 1)
    summed, means = np.append(0, offer.depth.cumsum()), []
    for before, after in _WINDOWS:
        start = np.maximum(targets + int(before * step), 0)
        stop = np.minimum(targets + (int(np.ceil(after * step)) + 1 if after else 0), end)
        means.append((summed[stop] - summed[start]) / np.maximum(stop - start, 1))
    return means

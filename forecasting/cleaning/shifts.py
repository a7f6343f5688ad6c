"""Sharp steps that happened once, such as a rival's opening. The yearly waves would repeat a part of them.

The detector of change points would take the kinks of a strong season for steps too, and costs more.
"""

import numpy as np

from ..analysis.local_means import quantile
from ..analysis.noise import MEDIAN_TO_DEVIATION
from ..arrays import Floats, Mask

_WINDOW_DAYS = 28
_LEAST_STEP = np.log(1.25)
_LEAST_SOLD = 0.85  # of the periods; with more zeros, the ratio of two windows is mostly chance
_LEAST_WINDOWS = 8  # a step takes four, and the noise is measured on the rest
_FLOOR = 0.02  # of mean sales, under a window's logarithm
_OVER_JUMP = 1.2  # a step is at most so many times the plain jump at its place
_DEVIATIONS = 5.0
_SEASON_MOVES_DAYS = 42  # a season may begin so much sooner or later in another year
_ECHO = 0.4  # of its size: so much in another year makes a step a part of the season


def one_off_shifts(adjusted: Floats, everyday: Mask, period_days: float) -> Floats:
    """The factor by which such steps have multiplied each period. `adjusted` is sales without the weekday pattern."""
    result = np.ones(len(adjusted))
    days, width = np.flatnonzero(everyday), round(_WINDOW_DAYS / period_days)
    if width < 2 or len(days) < _LEAST_WINDOWS * width or (adjusted[days] > 0).mean() < _LEAST_SOLD:
        return result
    sums = np.append(0, np.cumsum(adjusted[days]))
    means = np.log(np.maximum(sums[width:] - sums[:-width], _FLOOR * width * adjusted[days].mean()))
    jumps = means[width:] - means[:-width]
    # A season's slope shows in the jumps before and after as well; a step does not.
    apart = np.convolve(days[width:] - days[:-width], np.ones(width), "valid")
    slopes = jumps / apart
    steps = jumps[width:-width] - apart[width:-width] * (slopes[: -2 * width] + slopes[2 * width :]) / 2
    aside = np.abs(np.arange(len(steps)) - np.argmax(np.abs(steps))) >= 2 * width  # a step must not pass for noise
    limit = max(_LEAST_STEP, _DEVIATIONS * MEDIAN_TO_DEVIATION * quantile(np.abs(steps[aside]), 0.5))
    steps = np.clip(
        steps, *np.sort([np.zeros(len(steps)), _OVER_JUMP * jumps[width:-width]], axis=0)
    )  # a peak is no step
    at = days[2 * width :][: len(steps)]
    left, refuted, unseen, sharp_season = np.abs(steps), [], [], False
    while left[peak := int(np.argmax(left))] > limit:
        left[max(peak - 2 * width, 0) : peak + 2 * width] = 0
        other_years = steps[np.abs(np.abs(at - at[peak]) * period_days - 365) <= _SEASON_MOVES_DAYS]
        if (other_years / steps[peak] > _ECHO).any():
            sharp_season = True
        elif len(other_years) > _SEASON_MOVES_DAYS / period_days:
            refuted.append(peak)
        elif abs(steps[peak]) > limit * apart[width + peak] / width**2:  # across a feast, the season's slope is a guess
            unseen.append(peak)
    # A rise and a fall that no other year can judge may well be a season.
    sharp_season |= not refuted and len(set(np.sign(steps[unseen]))) > 1
    for peak in refuted if sharp_season else refuted + unseen:
        result[at[peak] :] *= np.exp(steps[peak])
    return result / result.mean()

"""The stretches between change points, and what is fitted to each."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..analysis.arima import ArimaFit, auto_arima
from ..analysis.change_points import ChangePoint
from ..analysis.checks import Result, attempt
from ..analysis.seasons.profiles import Profile, weekday_profile
from ..analysis.windows import windows_for
from ..arrays import Floats, Mask
from ..frequency import Frequency
from ..panel.series import Series
from ..settings import Method


class Segment(NamedTuple):
    number: int  # 0 for the whole history
    start: int
    stop: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def length(self) -> int:
        return self.stop - self.start


def split_at(series: Series, points: Sequence[ChangePoint]) -> tuple[Segment, list[Segment]]:
    """The whole history, and its segments."""
    edges = [0, *(point.index for point in points), len(series.values)]
    segments = [Segment(number, start, stop) for number, (start, stop) in enumerate(pairwise(edges), 1)]
    return Segment(0, int(np.argmax(series.usable)), edges[-1]), segments


def fit_profiles(series: Series, shown: Mask, whole: Segment, segments: list[Segment]) -> dict[Segment, Profile]:
    """A silence is no part of the week's pattern, but an off-season is part of the year's."""
    daily, period = series.frequency.unit == "day", series.frequency.season
    counted = series.usable if daily else shown
    return _each(
        [whole, *segments] if daily else [whole],
        lambda span: weekday_profile(series.values[span], period, counted[span]),
    )


def fit_arima_models(
    values: Floats, whole: Segment, segments: list[Segment], frequency: Frequency, method: Method
) -> dict[Segment, ArimaFit | str]:
    """Each one's model, or the reason why it has none."""
    least = method.arima.min_segment or windows_for(frequency.season).arima_segment
    long_enough = [whole, *(part for part in segments if part.length >= least)]
    models = _each(long_enough, lambda span: attempt(auto_arima, values[span], frequency.season, method.arima))
    too_short = f"A segment needs {least} {frequency.unit}s for ARIMA, and this one has {{}}."
    return {part: models.get(part, too_short.format(part.length)) for part in (whole, *segments)}


def _each(parts: list[Segment], fit: Callable[[slice], Result]) -> dict[Segment, Result]:
    """A lone segment is the whole history, which is fitted only once."""
    fits = {span: fit(slice(*span)) for span in {(part.start, part.stop) for part in parts}}
    return {part: fits[part.start, part.stop] for part in parts}

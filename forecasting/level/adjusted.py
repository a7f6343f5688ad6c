"""A series with its pattern divided out, ready to be forecast from today and from past origins alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.local_means import fading_sums, window_mean, window_median
from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats, Ints, Mask
from ..errors import CannotFitError
from ..task import Task
from .hindsight import season_hindsight

PAST_ORIGINS = 52
_OUTLIER_DEVIATIONS = 3.0


@dataclass(frozen=True)
class Timescales:
    """Lengths in periods, which differ for days, weeks and months."""

    origin_step: int
    memory: int  # older periods say nothing of the present level
    half_lives: tuple[float, ...]
    reach: int  # of the window that says what is usual around a period
    trend_half_life: float
    lasting: int  # so many outliers running, all on one side, are a new level


_TIMESCALES = {
    7: Timescales(7, 730, (3, 7, 14, 28, 56, 112, 224), 10, 42, 8),
    52: Timescales(1, 208, (0.7, 1.5, 3, 6, 12, 24, 48), 4, 13, 3),
    12: Timescales(1, 120, (0.5, 1, 2, 4, 8, 16, 32), 3, 12, 3),
}


def timescales_of(period: int) -> Timescales:
    return _TIMESCALES.get(period, _TIMESCALES[12])


@dataclass(frozen=True)
class Adjusted:
    """In units of `scale`, so that nothing depends on the unit of measure."""

    period: int
    horizon: int
    scale: float
    sales: Floats
    observed: Mask
    pattern: Floats  # over the past and the horizon
    doubt: Floats
    values: Floats  # sales over pattern, with outliers pulled in
    unusual: Mask  # the outliers
    spike_share: float  # what the outliers add in the long run: they are demand too
    hindsight: float  # what the errors at past origins must be multiplied by

    @property
    def timescales(self) -> Timescales:
        return timescales_of(self.period)

    @cached_property
    def weights(self) -> Floats:
        weights = np.where(self.observed, self.pattern[: len(self.sales)] ** (2 - VARIANCE_POWER), 0.0)
        return weights / weights[self.observed].mean()

    @cached_property
    def origins(self) -> Ints:
        """How many periods are known at each origin: today's first, then ever earlier ones."""
        origins = len(self.sales) - self.timescales.origin_step * np.arange(PAST_ORIGINS + 1)
        return origins[origins > np.argmax(self.observed)]

    @cached_property
    def targets(self) -> Ints:
        """The period that each origin forecasts at each step."""
        return self.origins[:, np.newaxis] + np.arange(self.horizon)

    @cached_property
    def outcomes(self) -> Floats:
        """What sold at each target; NaN where that is not known or was not demand."""
        return np.append(np.where(self.observed, self.sales, np.nan), np.full(self.horizon, np.nan))[self.targets]

    @cached_property
    def track(self) -> tuple[Floats, Floats]:
        """The adjusted value at each target of the past origins, and its weight: 0 where it is not known."""
        padding = np.zeros(self.horizon)
        return np.append(self.values, padding)[self.targets[1:]], np.append(self.weights, padding)[self.targets[1:]]

    def fading_means(self, values: Floats | Mask, half_lives: Floats) -> Floats:
        """Half-lives by origins. Time stands still while nothing is observed."""
        weights = self.weights[self.observed]
        sums = fading_sums(np.array([values[self.observed] * weights, weights]), half_lives)
        last_seen = np.cumsum(self.observed)[self.origins - 1] - 1
        return sums[:, 0, last_seen] / sums[:, 1, last_seen]


def adjust(task: Task) -> Adjusted:
    observed = np.ones(len(task.values), dtype=bool) if task.observed is None else task.observed
    pattern = np.ones(len(task.values) + task.horizon) if task.pattern is None else task.pattern
    if not (task.values[observed] > 0).any():
        raise CannotFitError("The series has no sales to forecast from.")
    timescales = timescales_of(task.period)
    start = max(int(np.flatnonzero(observed & (task.values > 0))[-1]) + 1 - timescales.memory, int(np.argmax(observed)))
    observed, pattern = observed[start:], pattern[start:]
    sales = np.where(observed, np.maximum(task.values[start:], 0), 0.0)
    scale = float(sales[observed].mean())
    sales = np.round(sales / scale, 9)
    raw = sales / pattern[: len(sales)]
    values = _tamed(raw, observed, pattern[: len(sales)], timescales)
    doubt = np.zeros(task.horizon) if task.doubt is None else task.doubt
    spike_share = _spike_share(raw[observed], values[observed])
    unusual, hindsight = values != raw, season_hindsight(task, 1)
    return Adjusted(
        task.period, task.horizon, scale, sales, observed, pattern, doubt, values, unusual, spike_share, hindsight
    )


def _tamed(values: Floats, observed: Mask, pattern: Floats, timescales: Timescales) -> Floats:
    """The values, pulled in to within a few deviations of what is usual around them."""
    sold = observed & (values > 0)
    if sold.sum() < 5:
        return values
    # The median keeps to a step, where a mean would make outliers of the days on both sides.
    usual = window_median(values, sold, timescales.reach)
    spread = (usual * pattern) ** (VARIANCE_POWER / 2) / pattern
    deviation = max(robust_deviation(((values - usual) / spread)[sold]), 0.01)
    nearby = window_mean(np.minimum(np.abs(values - usual) / spread, 3 * deviation) ** 2, sold, 5 * timescales.reach)
    margin = _OUTLIER_DEVIATIONS * np.sqrt((deviation**2 + nearby) / 2) * spread
    tamed = np.where(sold, np.clip(values, usual - margin, usual + margin), values)
    days = np.flatnonzero(sold)[::-1]
    side = np.sign(values[days] - tamed[days])
    running = days[: np.argmax(side != side[0])]
    if len(running) >= timescales.lasting:
        tamed[running] = values[running]
    return tamed


def _spike_share(raw: Floats, tamed: Floats) -> float:
    """A lone outlier is an accident. From the third on they are how the series sells."""
    excess = np.sort(raw - tamed)
    return float(excess[2:-2].sum() / tamed.sum())

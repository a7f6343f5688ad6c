"""A series with its pattern divided out, ready to be forecast from today and from past origins alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.compiled import kernel
from ..analysis.noise import VARIANCE_POWER
from ..arrays import Floats, Ints, Mask
from ..errors import CannotFitError
from ..task import Task
from .hindsight import season_hindsight
from .outliers import spike_share, tamed
from .timescales import PAST_ORIGINS, Timescales, timescales_of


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
    noise: Floats | None  # the deviation of each of those; None if there are too few sales to tell
    weights: Floats  # what each of those counts; 0 where it was not observed
    origins: Ints  # how many periods are known at each: today's first, then ever earlier ones
    unusual: Mask  # the outliers
    spike_share: float  # what the outliers add in the long run: they are demand too
    hindsight: float  # what the errors at past origins must be multiplied by

    @property
    def timescales(self) -> Timescales:
        return timescales_of(self.period)

    @cached_property
    def targets(self) -> Ints:
        """The period that each origin forecasts at each step."""
        return self.origins[:, np.newaxis] + np.arange(self.horizon)

    @cached_property
    def outcomes(self) -> Floats:
        """What sold at each target; NaN where that is not known or was not demand."""
        known = np.full(len(self.pattern), np.nan)
        np.copyto(known[: len(self.sales)], self.sales, where=self.observed)
        return known[self.targets]

    def fading_means(self, values: Floats | Mask, half_lives: Floats) -> Floats:
        """Half-lives by origins. Time stands still while nothing is observed."""
        return _fading_means(values.astype(float), self.weights, self.origins, 0.5 ** (1 / half_lives))


def adjust(task: Task) -> Adjusted:
    observed = np.ones(len(task.values), dtype=bool) if task.observed is None else task.observed
    pattern = np.ones(len(task.values) + task.horizon) if task.pattern is None else task.pattern
    sold, timescales = (observed & (task.values > 0)).nonzero()[0], timescales_of(task.period)
    if not len(sold):
        raise CannotFitError("The series has no sales to forecast from.")
    start = max(int(sold[-1]) + 1 - timescales.memory, int(observed.argmax()))
    observed, pattern = observed[start:], pattern[start:]
    past, count = pattern[: len(observed)], np.count_nonzero(observed)
    sales = np.where(observed, np.maximum(task.values[start:], 0), 0.0)
    scale = float(sales.sum() / count)
    sales = (sales / scale).round(9)  # the same numbers whatever the unit, so that no tie breaks differently
    raw, weights = sales / past, observed * past ** (2 - VARIANCE_POWER)
    values, noise = tamed(raw, past, timescales)
    return Adjusted(
        period=task.period,
        horizon=task.horizon,
        scale=scale,
        sales=sales,
        observed=observed,
        pattern=pattern,
        doubt=np.zeros(task.horizon) if task.doubt is None else task.doubt,
        values=values,
        noise=noise,
        weights=weights * (count / weights.sum()),
        origins=np.arange(len(sales), observed.argmax(), -timescales.origin_step)[: PAST_ORIGINS + 1].copy(),
        unusual=values != raw,
        spike_share=spike_share(raw[observed], values[observed]),
        hindsight=season_hindsight(task, 1),
    )


@kernel
def _fading_means(values: Floats, weights: Floats, origins: Ints, decays: Floats) -> Floats:
    means, total, mass = np.empty((len(decays), len(origins))), np.zeros(len(decays)), np.zeros(len(decays))
    start = 0
    for row in range(len(origins) - 1, -1, -1):
        for at in range(start, origins[row]):
            if weights[at] > 0:
                for i in range(len(decays)):
                    total[i] = decays[i] * total[i] + values[at] * weights[at]
                    mass[i] = decays[i] * mass[i] + weights[at]
        start = origins[row]
        for i in range(len(decays)):
            means[i, row] = total[i] / mass[i]
    return means
